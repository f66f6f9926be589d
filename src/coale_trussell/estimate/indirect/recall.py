"""Births that a survey recalls for another span than the one year that Manual X assumes."""

from dataclasses import replace

from ...array_types import Floats
from ...observed.age_at_birth import moved_to_age_at_birth
from ...observed.populations import Observed
from ..fertility.graduation import single_years


def by_age_at_birth(part: Observed, years: Floats) -> Observed:
    """Turn five-year rates by age at the survey into rates by age at the birth.

    `years` has the span of the births of every population of the source. The groups are graduated,
    moved back by half that span, and put together again.
    """
    graduated = single_years(replace(part, exposure=None)).rates
    moved = moved_to_age_at_birth(graduated, years[part.ids.index] / 2)
    return replace(part, values=moved.reshape(len(part), -1, 5).mean(axis=2), exposure=None)
