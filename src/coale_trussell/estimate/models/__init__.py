"""The models that can be fitted. A new one is a file here and a line below."""

from . import (
    brass_polynomial,
    coale_trussell,
    gompertz,
    hadwiger,
    quadratic_spline,
    relational_gompertz,
)

MODELS = {
    model.name: model
    for model in (
        coale_trussell.MODEL,
        quadratic_spline.MODEL,
        relational_gompertz.MODEL,
        gompertz.MODEL,
        hadwiger.MODEL,
        brass_polynomial.MODEL,
    )
}
