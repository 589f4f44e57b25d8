"""The published experiments, run through the command line and compared with theory."""
