"""From observed values to numbers. Nothing here knows of files, plots or progress."""
