"""A ship's crane split on the screen and on paper."""
