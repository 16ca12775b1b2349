"""One module for each way of proposing a boundary."""
