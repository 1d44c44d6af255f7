"""What a driver can ask of the car, and what it can draw."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

Gear = Literal["park", "reverse", "neutral", "drive"]
Signal = Literal["none", "left", "right", "hazard"]


@dataclass(frozen=True)
class Pedals:
    """For the actuators: two fractions from 0 to 1, and the road wheels' angle to the left."""

    throttle: float
    brake: float
    steering_rad: float
    gear: Gear = "drive"
    signal: Signal = "none"


@dataclass(frozen=True)
class Setpoint:
    """For our pilot. A negative speed reverses, and a positive curvature turns left."""

    speed_mps: float
    curvature_per_m: float
    acceleration_mps2: float = 0.0
    signal: Signal = "none"


@dataclass(frozen=True)
class Trajectory:
    """For our pilot: rows of x, y and speed for the rear axle, in the car's frame as it is now."""

    points: ArrayLike
    signal: Signal = "none"


@dataclass(frozen=True)
class AlongRoute:
    """A speed alone. Our pilot steers and signals along the route, and halts where lanes end."""

    speed_mps: float


@dataclass(frozen=True)
class Expert:
    """Whatever our own driver does. It needs the observation "expert"."""


Action = Pedals | Setpoint | Trajectory | AlongRoute | Expert


@dataclass(frozen=True)
class Line:
    """Rows of x and y in the map's frame."""

    points: ArrayLike
    colour: str = "#cc79a7"


@dataclass(frozen=True)
class Text:
    """At x and y in the map's frame."""

    text: str
    at: ArrayLike
    colour: str = "#cc79a7"
