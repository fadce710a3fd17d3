"""Plans: making one, its figures, how two differ, and the project that holds them."""
