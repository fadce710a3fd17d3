"""Running the optimiser, and telling the planner how the plan stands."""
