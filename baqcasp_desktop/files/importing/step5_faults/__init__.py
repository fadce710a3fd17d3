"""What the rows of all files together still lack, or have wrong."""
