"""Marital fertility, r(a) = M n(a) exp(m v(a)): its standards, and estimating M and m."""
