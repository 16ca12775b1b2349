"""Numbers only: boundaries, exact evaluation, designs, limits and confidence."""
