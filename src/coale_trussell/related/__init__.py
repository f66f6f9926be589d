"""Models and standards of other papers than that of 1974, which the estimates build on."""
