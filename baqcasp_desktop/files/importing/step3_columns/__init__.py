"""Which of a table's columns are read, and how the file writes their values."""
