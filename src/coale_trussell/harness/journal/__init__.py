"""Rows that were typed from the printed Appendix B, compared with our table."""
