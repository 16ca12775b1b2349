"""Results to text, JSON, CI formats, the report and its charts. No statistics are computed here."""
