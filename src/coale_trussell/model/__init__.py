"""The 1974 model itself: its standards, kernels and measures."""
