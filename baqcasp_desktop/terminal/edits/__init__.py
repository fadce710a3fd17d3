"""What the planner does to a project: on the chart, in a table, or with a new day."""
