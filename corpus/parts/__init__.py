"""The parts of the corpus check."""
