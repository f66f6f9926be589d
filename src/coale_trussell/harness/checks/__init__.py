"""The checks of `verify`. `run_all.py` runs them, and each other file checks one subject."""
