"""The tables: their columns, their rows, their faults, and the pins beside them."""
