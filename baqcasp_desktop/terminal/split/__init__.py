"""The crane split: each ship's gangs on its own bays, by the minute (see docs/crane-split.md)."""
