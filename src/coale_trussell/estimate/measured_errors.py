"""The measured errors, in per cent, that warnings quote.

`scripts/benchmark` measures each of them again and compares it with the figure here, and a test
holds docs/validation.md to the same figures.
"""

# Gompertz projections of HFD cohorts: the mean error where at least this share was projected, and
# where the age pattern was far from the standard.
COHORT_ERROR_BY_SHARE_PROJECTED = {0.1: 4, 0.2: 8, 0.4: 34}
COHORT_ERROR_FAR_FROM_STANDARD = 11

# Cohorts completed from period rates: the mean error where the data end at this age.
COMPLETION_ERROR_BY_LAST_AGE = {"freeze": {20: 13, 25: 8, 30: 4}, "trend": {20: 16, 25: 9, 30: 3}}

# By how much one error-free census overstates a total fertility of 4 or more.
PF_BIAS_OF_ONE_CENSUS = {"brass": 8, "gompertz": 9}
PARITIES_BIAS = 13  # at m = 0.2

# K on the complete data of the HFD, where it should be 1.
PF_ERROR_AT_LOW_FERTILITY = {"brass": 16, "gompertz": 27}
