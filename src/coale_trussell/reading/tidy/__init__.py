"""One table of all the figures: melting it, labelling it, and pivoting it."""
