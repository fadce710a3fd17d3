"""The plan as tables for people, and the workbook that carries them."""
