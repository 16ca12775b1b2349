"""From a log's bytes to its verdict."""
