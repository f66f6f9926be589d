"""Estimators of first marriage, and of marital fertility, r(a) = M n(a) exp(m v(a))."""
