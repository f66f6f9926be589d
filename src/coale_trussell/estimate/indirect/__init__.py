"""Methods that join fertility to something else: parities, a survey's past, a life table."""
