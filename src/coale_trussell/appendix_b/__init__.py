"""The table of model schedules: its rule, solving it and storing it."""
