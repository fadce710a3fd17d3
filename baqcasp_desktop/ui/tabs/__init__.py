"""The tabs that show the data, each beside what the plan makes of it."""
