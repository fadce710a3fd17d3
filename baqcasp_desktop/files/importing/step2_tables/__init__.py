"""Where the tables stand on a sheet, and what their headers mean."""
