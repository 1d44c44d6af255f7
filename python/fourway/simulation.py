"""One run, stepped by its caller."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fourway._native import Kind, library, text_of
from fourway._pool import TICK_S, Observations, PathLike, Pool, RunOptions, Wish, names_of, to_ticks
from fourway.actions import Action, AlongRoute, Expert, Line, Pedals, Setpoint, Text, Trajectory
from fourway.errors import InputError

DEFAULT_OBSERVATIONS = ("ego", "route", "objects")
# Python sees to a Ctrl-C only between calls to the library.
_TICKS_IN_A_CALL = 100


def scenarios() -> list[str]:
    """The names of the shipped scenarios."""
    return text_of(library.fourway_scenarios()).splitlines()


def _row(*values: float) -> NDArray[np.float64]:
    return np.array([values], np.float64)


def _wish_for(action: Action) -> Wish:
    match action:
        case Pedals(throttle, brake, steering_rad, gear, signal):
            return Wish(Kind.PEDALS, _row(throttle, brake, steering_rad), gear, signal)
        case Setpoint(speed_mps, curvature_per_m, acceleration_mps2, signal):
            values = _row(speed_mps, curvature_per_m, acceleration_mps2)
            return Wish(Kind.SETPOINT, values, signal=signal)
        case Trajectory(points, signal):
            rows = np.asarray(points, np.float64)
            if rows.ndim != 2 or rows.shape[1] != 3 or len(rows) < 2:
                raise InputError("a trajectory needs two rows or more of x, y and speed")
            return Wish(Kind.TRAJECTORY, rows, signal=signal)
        case AlongRoute(speed_mps):
            return Wish(Kind.ALONG_ROUTE, _row(speed_mps))
        case Expert():
            return Wish(Kind.EXPERT, _row(0.0))
    raise InputError(f"{action!r} is not an action")


class Simulation:
    """A scenario, or a tour of a map. The arguments are the options of `fourway run`.

    `overrides` are its `--set`. `observe` names what `observe()` gives; no more is computed.
    """

    def __init__(
        self,
        scenario: PathLike | None = None,
        *,
        map: PathLike | None = None,
        seed: int | None = None,
        observe: str | Iterable[str] = DEFAULT_OBSERVATIONS,
        conditions: str | None = None,
        overrides: Mapping[str, object] | None = None,
        driver: PathLike | None = None,
        vehicle_profile: PathLike | None = None,
        mdf: PathLike | None = None,
        data: PathLike | None = None,
    ) -> None:
        options = RunOptions(
            map=map,
            conditions=conditions,
            overrides=overrides,
            driver=driver,
            vehicle_profile=vehicle_profile,
            mdf=mdf,
            data=data,
        )
        self._pool = Pool(1, names_of(observe))
        self._pool.start([options.to_request(scenario, seed, self._pool.observed)])

    @classmethod
    def _of(cls, pool: Pool) -> "Simulation":
        simulation = cls.__new__(cls)
        simulation._pool = pool
        return simulation

    @property
    def time_s(self) -> float:
        return round(float(self._pool.results[0, 1]) * TICK_S, 2)

    @property
    def is_over(self) -> bool:
        return bool(self._pool.results[0, 2])

    def observe(self) -> Observations:
        """New arrays, by name."""
        return {name: table[0] for name, table in self._pool.step(None, 0).items()}

    def step(self, action: Action, duration_s: float = TICK_S) -> float:
        """Holds an action for a time, or until the run is over. Returns the reward."""
        wish = _wish_for(action)
        ticks = to_ticks("duration_s", duration_s)
        if wish.kind == Kind.TRAJECTORY and ticks > _TICKS_IN_A_CALL:
            raise InputError(
                f"a trajectory can be held for {_TICKS_IN_A_CALL * TICK_S:g} s at most"
            )
        reward = 0.0
        while ticks > 0 and not self.is_over:
            self._pool.step(wish, min(ticks, _TICKS_IN_A_CALL), observes=False)
            reward += float(self._pool.results[0, 0])
            ticks -= _TICKS_IN_A_CALL
        return reward

    def snapshot(self) -> "Simulation":
        """An exact copy, which goes on by itself."""
        return self._of(self._pool.copy())

    def __copy__(self) -> "Simulation":
        return self.snapshot()

    def __deepcopy__(self, memo: dict[int, object]) -> "Simulation":
        return self.snapshot()

    def report(self) -> dict[str, Any]:
        """What `fourway run --report` writes, for the run so far."""
        return self._pool.report(0)

    def save_log(self, path: PathLike) -> None:
        """Writes the run so far for `fourway replay` and `fourway play`, by running it again."""
        self._pool.save_log(0, path)

    def draw(self, strokes: Iterable[Line | Text]) -> None:
        """Replaces what was drawn before, from the next step on."""
        self._pool.draw(
            0,
            [
                {"line": one.points, "colour": one.colour}
                if isinstance(one, Line)
                else {"text": one.text, "at": one.at, "colour": one.colour}
                for one in strokes
            ],
        )

    def render(self, side_px: int = 480, side_m: float = 80.0) -> NDArray[np.uint8]:
        """A square picture from above, with the car in the middle."""
        return self._pool.render(0, side_px, side_m)
