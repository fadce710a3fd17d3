"""The Plan tab: the chart with all that lets a planner bend the plan by hand."""
