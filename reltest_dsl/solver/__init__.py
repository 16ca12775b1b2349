"""A spec to its candidates, schedule, cost and choice, or to conflicts and remedies."""
