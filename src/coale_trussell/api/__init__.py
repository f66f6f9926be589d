"""The public functions that join the layers: read, compute, report."""
