"""Between metres and clock times, and the solver's sections and periods."""
