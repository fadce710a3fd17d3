"""A ship's own bays, from its stowage messages or the Bay list, and the work in each."""
