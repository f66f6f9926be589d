"""Looking up a schedule: by its mean, SD and R1, or by the parities of young women."""
