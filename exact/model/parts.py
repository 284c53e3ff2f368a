"""The parts of a beam. Fields are named as in a beam file, with `from_` for `from`."""

from typing import NamedTuple, TypeAlias

import sympy

from exact.numbers.scalars import ZERO, Scalar, X, lowest, to_sympy


class Segment(NamedTuple):
    """A stretch with one section. In a `Beam`, `EI` is always set and `E` and `I` are if given."""

    from_: Scalar
    to: Scalar
    EI: Scalar = None
    E: Scalar = None
    I: Scalar = None
    foundation: Scalar = None
    GA: Scalar = None


class Support(NamedTuple):
    """`type` is pin, roller, fixed, guided or spring. Springs act on what the type leaves free."""

    at: Scalar
    type: str
    k: Scalar = ZERO
    kr: Scalar = ZERO
    settlement: Scalar = ZERO
    rotation: Scalar = ZERO

    @property
    def fixes_deflection(self) -> bool:
        return self.type in ("pin", "roller", "fixed")

    @property
    def fixes_rotation(self) -> bool:
        return self.type in ("fixed", "guided")

    @property
    def resists_deflection(self) -> bool:
        return self.fixes_deflection or self.k != 0

    @property
    def resists_rotation(self) -> bool:
        return self.fixes_rotation or self.kr != 0


class PointLoad(NamedTuple):
    """A force, positive down."""

    at: Scalar
    value: Scalar


class Couple(NamedTuple):
    """A couple, positive clockwise."""

    at: Scalar
    value: Scalar


class DistributedLoad(NamedTuple):
    """Either `value`, which may vary with x, or a ramp from `start` to `end`. Positive down."""

    from_: Scalar = None
    to: Scalar = None
    value: Scalar = None
    start: Scalar = None
    end: Scalar = None

    @property
    def intensity(self) -> Scalar:
        """The load per unit length, as a function of x."""
        if self.value is not None:
            return self.value
        gradient = sympy.cancel(to_sympy((self.end - self.start) / (self.to - self.from_)))
        return lowest(self.start + gradient * (X - self.from_))


class Curvature(NamedTuple):
    """An imposed sagging curvature, as from a temperature gradient."""

    from_: Scalar = None
    to: Scalar = None
    value: Scalar = None


Load: TypeAlias = PointLoad | Couple | DistributedLoad | Curvature

LOAD_TYPES: dict[type, str] = {
    PointLoad: "point",
    Couple: "couple",
    DistributedLoad: "distributed",
    Curvature: "curvature",
}
