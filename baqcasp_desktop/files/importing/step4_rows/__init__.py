"""Which rows count, and what each one says."""
