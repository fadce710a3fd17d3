"""The berth-time chart, drawn by the same code on screen and on paper."""
