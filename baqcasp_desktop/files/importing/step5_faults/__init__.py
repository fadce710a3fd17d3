"""Joins the rows into whole tables, and reports what they lack or have wrong."""
