"""What the plot of each command shows, as plain data that `report.plots` draws."""
