"""Timings. Each is a ratio of runs that take turns, since machines are noisy."""
