"""The project on disk: opening, saving, recovering and exporting."""
