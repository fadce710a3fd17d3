"""An editor for any of the planner's tables, driven by its declared columns."""
