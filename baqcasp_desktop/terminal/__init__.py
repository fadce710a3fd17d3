"""The planner's world in metres and clock times. No Qt and no files."""
