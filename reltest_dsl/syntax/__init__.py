"""Text to a tree with spans and comments, and back. Nothing here raises on bad text."""
