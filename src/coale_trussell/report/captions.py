"""The caption of each further table of a result, by its name."""

CAPTIONS = {
    "back_test": "Fits without the last points, and their error in completed fertility",
    "bands": "The mean fit at each age, with its 10th and 90th percentiles",
    "births": "Each birth, with the mother's ages in years",
    "cells": "Births per woman in five years, by cohort and period",
    "cohorts": "Each cohort's curve, with its five-year rates",
    "corners": "The weight of each cell of the table",
    "fitted": "Observed and fitted values by age",
    "five_year_rates": "Mean rates of five-year groups",
    "groups": "v(a) of each group",
    "maternity": "Daughters per woman per year, years lived, and their product",
    "models": "Goodness of fit",
    "observed": "The rates that were read",
    "parities": "Women by number of children ever born",
    "points": "The points of the regression",
    "rates": "Rates by age",
    "ratios": "Parities reported (P) and implied by the rates (F); rates reported and adjusted",
    "residuals": "Reported minus graduated births per woman, by period",
    "roots": "Complex roots, one of each conjugate pair",
    "rows": "The tabulated schedules that were used",
    "schedules": "Each schedule's shares of fertility, and the sets that it belongs to",
    "sets": "The schedules that shape each range of ages",
    "shares": "The women who are childless and not stated, and the range of their parity",
    "summary": "Relative errors of each model",
    "test": "Test of one v(a) against one for each group",
    "totals": "Total fertility, as it was read and as graduated",
    "treatment": "What was done with the women whose parity is not stated or implausible",
    "v": "v(a), as estimated and as in the standard",
    "wide": "Rates by age, with a column for each population",
}


def caption_of(name: str) -> str:
    """Return the caption of a table, or its name if it has none."""
    return CAPTIONS.get(name, name)
