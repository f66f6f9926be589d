"""Everything that tells the user something: errors, warnings, notes, advice and progress."""
