"""Set-up from a clone, and the installers for offices without Python."""
