"""The Coale-Trussell (1974) model fertility schedules, f(a) = G(a) n(a) exp(m v(a)).

The names here are the public interface; the subpackages are internal. Each name is imported on
first use, so that a command pays only for the libraries that it needs.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "build_table": ".api.tables",
    "Verification": ".api.verification",
    "verify": ".api.verification",
    "Match": ".appendix_b.target",
    "lookup": ".api.look_up",
    "nearest_rows": ".api.look_up",
    "table": ".appendix_b.stored",
    "ModelWarning": ".common",
    "SkippedWarning": ".common",
    "cohort": ".estimate.cohorts",
    "compare": ".estimate.comparison",
    "nuptiality": ".estimate.first_marriage",
    "fit": ".estimate.fitting",
    "relational_gompertz": ".estimate.gompit_standard",
    "graduate": ".estimate.graduation",
    "marital": ".estimate.marital_fertility.estimation",
    "marital_fertility": ".estimate.marital_fertility.standards",
    "brass_polynomial": ".estimate.models.brass_polynomial",
    "gompertz": ".estimate.models.gompertz",
    "hadwiger": ".estimate.models.hadwiger",
    "quadratic_spline": ".estimate.models.quadratic_spline",
    "quadratic_spline_terms": ".estimate.models.quadratic_spline",
    "ParityMatch": ".estimate.parities",
    "parities": ".estimate.parities",
    "Estimates": ".estimate.results",
    "summarize": ".estimate.summary",
    "CoaleMcNeil": ".model.coale_mcneil",
    "rates": ".model.evaluate",
    "Schedule": ".model.result",
    "schedule": ".model.schedules",
}

if TYPE_CHECKING:
    from .api.look_up import lookup as lookup
    from .api.look_up import nearest_rows as nearest_rows
    from .api.tables import build_table as build_table
    from .api.verification import Verification as Verification
    from .api.verification import verify as verify
    from .appendix_b.stored import table as table
    from .appendix_b.target import Match as Match
    from .common import ModelWarning as ModelWarning
    from .common import SkippedWarning as SkippedWarning
    from .estimate.cohorts import cohort as cohort
    from .estimate.comparison import compare as compare
    from .estimate.first_marriage import nuptiality as nuptiality
    from .estimate.fitting import fit as fit
    from .estimate.gompit_standard import relational_gompertz as relational_gompertz
    from .estimate.graduation import graduate as graduate
    from .estimate.marital_fertility.estimation import marital as marital
    from .estimate.marital_fertility.standards import marital_fertility as marital_fertility
    from .estimate.models.brass_polynomial import brass_polynomial as brass_polynomial
    from .estimate.models.gompertz import gompertz as gompertz
    from .estimate.models.hadwiger import hadwiger as hadwiger
    from .estimate.models.quadratic_spline import quadratic_spline as quadratic_spline
    from .estimate.models.quadratic_spline import quadratic_spline_terms as quadratic_spline_terms
    from .estimate.parities import ParityMatch as ParityMatch
    from .estimate.parities import parities as parities
    from .estimate.results import Estimates as Estimates
    from .estimate.summary import summarize as summarize
    from .model.coale_mcneil import CoaleMcNeil as CoaleMcNeil
    from .model.evaluate import rates as rates
    from .model.result import Schedule as Schedule
    from .model.schedules import schedule as schedule
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_HOMES[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
