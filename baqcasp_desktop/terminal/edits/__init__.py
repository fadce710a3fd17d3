"""The planner's changes to a project: on the chart, in a table, and with the next day's lists."""
