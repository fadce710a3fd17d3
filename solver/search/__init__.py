"""The heuristics. Importing any of these modules loads the compiled kernel."""
