"""Proposing a layout: the heading, the ages, the rows of data and the identifiers."""
