"""Searching for parameters: least squares, and inverting the model."""
