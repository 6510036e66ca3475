"""How far laboratory tests lie from each model's prediction. `python -m benchmarks.validation` measures these."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class ModelUncertainty:
    """Mean (`bias`) and coefficient of variation of test / predicted, over `tests` corroded and intact beams.

    Use it as a lognormal factor on the predicted resistance. It includes the tests' own errors.
    """

    bias: float
    cov: float
    tests: int


#: "fe" is the peak moment of `pushover`, and "analytical" is `moment_capacity`, both with every corrosion effect on.
#: "code_shear" is `concrete_shear` plus `stirrup_shear` on the area left, and "arch_shear" is `beam_shear_capacity`.
MODEL_UNCERTAINTY: Mapping[str, ModelUncertainty] = MappingProxyType(
    {
        "fe": ModelUncertainty(1.05, 0.213, 329),
        "analytical": ModelUncertainty(1.07, 0.208, 329),
        "code_shear": ModelUncertainty(1.93, 0.449, 158),
        "arch_shear": ModelUncertainty(1.07, 0.248, 158),
    }
)
