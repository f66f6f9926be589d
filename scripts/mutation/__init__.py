"""Changes to the model, one at a time, that `verify` must catch."""
