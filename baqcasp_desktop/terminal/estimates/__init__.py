"""What stands in for data that the tables lack: lengths, moves, stays and the crew."""
