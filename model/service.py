"""The analyses of a floor in service: cracked deflection, and vibration."""

from typing import Annotated, Literal, TypeAlias

from pydantic import StrictBool, StrictInt

from .base import Item, Part, checked, forbid
from .fields import LOWER_CASE, Factors, Measure

Days: TypeAlias = Annotated[float, Measure("", low=1, high=100_000)]

_MOST_MODES = 100
_LOADING_AGE, _PARTITION_DELAY = 28.0, 60.0


@checked
class Stage(Part):
    """All the load that acts at one time in the floor's history."""

    factors: Factors
    age: Days | None = None

    def __post_init__(self) -> None:
        if not self.factors:
            raise ValueError("factors names no pattern")


@checked
class Deflection(Item):
    factors: Factors
    creep: Annotated[float, Measure("", low=0, high=10)] | None = None
    shrinkage: Annotated[float, Measure("", low=0, high=0.003)] | None = None
    sustained: StrictBool = True
    bars: Annotated[Literal["designed", "drawn"], LOWER_CASE] = "designed"
    striking: Stage | None = None
    partitions: Stage | None = None
    full_load: Stage | None = None
    final_age: Days = 25_550.0
    humidity: Annotated[float, Measure("", low=20, high=100)] = 50.0
    creep_model: Annotated[Literal["ec2", "aci209"], LOWER_CASE] | None = None
    crack_limit: Annotated[float, Measure("section", low=0.01, high=2)] | None = None

    def __post_init__(self) -> None:
        if not self.factors:
            raise ValueError("factors names no pattern")
        if not self.sustained:
            forbid(self, "sustained = false", "partitions", "full_load")
        elif not self.loading_age <= self.partition_age <= self.final_age:
            raise ValueError(
                f"the ages at striking ({self.loading_age:g} days), at partitions "
                f"({self.partition_age:g}) and at the end ({self.final_age:g}) must be in order"
            )

    @property
    def stages(self) -> dict[str, Stage]:
        named = {key: getattr(self, key) for key in ("striking", "partitions", "full_load")}
        return {key: stage for key, stage in named.items() if stage}

    @property
    def loading_age(self) -> float:
        return (self.striking and self.striking.age) or _LOADING_AGE

    @property
    def partition_age(self) -> float:
        usual = min(self.loading_age + _PARTITION_DELAY, self.final_age)
        return (self.partitions and self.partitions.age) or usual


@checked
class Vibration(Part):
    modes: StrictInt
    mass: Factors
    modulus_factor: Annotated[float, Measure("", low=0.1, high=2)] = 1.0

    def __post_init__(self) -> None:
        if not 1 <= self.modes <= _MOST_MODES:
            raise ValueError(f"modes is {self.modes}, but must be from 1 to {_MOST_MODES}")
