"""A syntax tree to validated models."""
