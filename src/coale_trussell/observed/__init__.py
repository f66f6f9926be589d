"""Many populations' values by age, as arrays."""
