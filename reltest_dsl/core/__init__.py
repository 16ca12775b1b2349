"""Plain values shared by every stage: places, edits, units, diagnostics and results."""
