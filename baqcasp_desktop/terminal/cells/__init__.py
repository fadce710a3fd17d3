"""One cell: what it can hold, reading it as people type it, and writing it for them."""
