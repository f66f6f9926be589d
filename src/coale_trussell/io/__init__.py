"""Reading users' files, writing results and drawing plots."""
