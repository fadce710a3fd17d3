"""The plan on paper: PDF, printing and its preview."""
