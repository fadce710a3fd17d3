"""Readers of the records that are no table of a plan: move logs and stowage messages."""
