"""What the figures are: units, rates, counts and marriages, and the checks on them."""
