"""Estimation from observed data."""
