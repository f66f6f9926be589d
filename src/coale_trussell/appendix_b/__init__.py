"""The table of model schedules: solving it, storing it and looking things up in it."""
