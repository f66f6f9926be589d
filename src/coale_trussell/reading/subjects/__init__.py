"""What each command needs of a source: fertility, marriage, censuses, cohorts and histories."""
