"""What the single and the vector environment share: their options, spaces and actions."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from fourway._native import Kind
from fourway._pool import PathLike, Pool, RunOptions, Wish, names_of, to_ticks
from fourway.errors import InputError
from fourway.simulation import DEFAULT_OBSERVATIONS

ActionKind = Literal["speed", "setpoint", "pedals", "trajectory"]

_TRAJECTORY_POINTS = 8
_TRAJECTORY_REACH_M = 40.0
_TIGHTEST_CURVATURE_PER_M = 0.25
_ACTION_SHAPES = {
    "speed": (1,),
    "setpoint": (2,),
    "pedals": (2,),
    "trajectory": (_TRAJECTORY_POINTS, 3),
}
_LARGEST_OBSERVED = 1e7
_SEEDS = 2**31


@dataclass(kw_only=True)
class Task(RunOptions):
    """The keyword arguments of an environment. docs/python.md describes them."""

    scenario: PathLike | Sequence[PathLike] | None = None
    observe: str | Iterable[str] = DEFAULT_OBSERVATIONS
    action: ActionKind = "setpoint"
    step_s: float = 0.1
    top_speed_mps: float = 15.0

    def __post_init__(self) -> None:
        if self.action not in _ACTION_SHAPES:
            raise InputError(f"action {self.action!r} is not one of {', '.join(_ACTION_SHAPES)}")
        self.ticks = to_ticks("step_s", self.step_s)
        self.observed = names_of(self.observe)
        one = self.scenario
        self._scenarios = [one] if one is None or isinstance(one, str | os.PathLike) else list(one)
        if not self._scenarios or not self.observed:
            raise InputError("an environment needs a scenario or a map, and something to observe")

    def request(self, seed: int | None, rng: np.random.Generator) -> bytes:
        """An episode has the seed of its reset, or else the generator's next."""
        seed = int(rng.integers(_SEEDS)) if seed is None else seed
        return self.to_request(self._scenarios[seed % len(self._scenarios)], seed, self.observed)

    def start_pool(self, count: int, threads: int) -> Pool:
        pool = Pool(count, self.observed, threads)
        pool.start([self.request(0, np.random.default_rng(0))] * count)
        return pool

    def action_space(self) -> spaces.Space[Any]:
        return spaces.Box(-1.0, 1.0, _ACTION_SHAPES[self.action], np.float32)

    def observation_space(self, pool: Pool) -> spaces.Space[Any]:
        return spaces.Dict(
            {
                name: spaces.Box(0, 255, shape, np.uint8)
                if name == "camera"
                else spaces.Box(-_LARGEST_OBSERVED, _LARGEST_OBSERVED, shape, np.float32)
                for name, shape in zip(self.observed, pool.shapes, strict=True)
            }
        )

    def wish(self, actions: ArrayLike, pool: Pool) -> Wish:
        """From an action for each simulation, which is clipped to its space."""
        given = np.asarray(actions, np.float64)
        shape = (len(pool.results), *_ACTION_SHAPES[self.action])
        if given.shape != shape or np.isnan(given).any():
            raise InputError(f"an action must be numbers of the shape {shape[1:]}")
        given = np.minimum(np.maximum(given, -1.0), 1.0)
        half_mps = self.top_speed_mps / 2.0
        if self.action == "speed":
            return Wish(Kind.ALONG_ROUTE, (given + 1.0) * half_mps)
        if self.action == "trajectory":
            scale = (_TRAJECTORY_REACH_M, _TRAJECTORY_REACH_M, half_mps)
            return Wish(Kind.TRAJECTORY, given * scale + (0.0, 0.0, half_mps))
        values = np.zeros((len(given), 3))
        if self.action == "setpoint":
            values[:, 0] = (given[:, 0] + 1.0) * half_mps
            values[:, 1] = given[:, 1] * _TIGHTEST_CURVATURE_PER_M
            return Wish(Kind.SETPOINT, values)
        values[:, 0] = np.maximum(given[:, 0], 0.0)
        values[:, 1] = np.maximum(-given[:, 0], 0.0)
        values[:, 2] = given[:, 1] * pool.steering_limit_rad
        return Wish(Kind.PEDALS, values)

    def expert_actions(self, pool: Pool) -> NDArray[np.float32]:
        """The nearest to our own driver's that the action space has."""
        if "expert" not in self.observed:
            raise InputError("the expert drives only if 'expert' is among the observations")
        expert = pool.step(None, 0)["expert"]
        speed_mps, curvature_per_m, _, throttle, brake, steering_rad = expert.T
        speed = 2.0 * speed_mps / self.top_speed_mps - 1.0
        columns: list[NDArray[Any]] = [speed]
        if self.action == "setpoint":
            columns = [speed, curvature_per_m / _TIGHTEST_CURVATURE_PER_M]
        elif self.action == "pedals":
            columns = [throttle - brake, steering_rad / pool.steering_limit_rad]
        elif self.action == "trajectory":
            along_m = np.linspace(0.0, _TRAJECTORY_REACH_M / 2.0, _TRAJECTORY_POINTS)
            half_rad = curvature_per_m[:, None] * along_m / 2.0
            chord = along_m * np.sinc(half_rad / np.pi) / _TRAJECTORY_REACH_M
            speeds = np.broadcast_to(speed[:, None], chord.shape)
            columns = [chord * np.cos(half_rad), chord * np.sin(half_rad), speeds]
        return np.asarray(np.clip(np.stack(columns, axis=-1), -1.0, 1.0), np.float32)
