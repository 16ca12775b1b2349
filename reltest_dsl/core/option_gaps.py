"""Gaps in a suggested option, for what only the user knows. A guess would be copied."""

UNKNOWN_MEANING, UNIT_GAP, HEADING_GAP, DATE_GAP = "MEANING", "UNIT", "HEADING", "DATE"


def meanings_to_choose(role: str, codes: dict[str, str]) -> str:
    """What follows an option that has such gaps."""
    if UNKNOWN_MEANING not in codes.values():
        return ""
    one, other = {"result": ("fail", "pass"), "relevant": ("yes", "no")}.get(
        role, ("failure", "reading")
    )
    return f" (with `{one}` or `{other}` for each {UNKNOWN_MEANING})"
