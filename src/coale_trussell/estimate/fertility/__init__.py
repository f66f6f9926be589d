"""Estimators of fertility by age: fitting, graduation, cohorts."""
