"""Results as objects, text, CSV, JSON and plots."""
