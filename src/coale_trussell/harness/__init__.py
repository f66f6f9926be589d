"""Cards, the 1974 page, and the comparison with the compiled FORTRAN."""
