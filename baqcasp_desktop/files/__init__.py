"""Import, export and the project file. No Qt."""
