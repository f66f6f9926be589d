"""Checking the figures: their unit, their span of years, and the rest of their source."""
