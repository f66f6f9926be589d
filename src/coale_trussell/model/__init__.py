"""The model itself: standards, kernels, measures and curves."""
