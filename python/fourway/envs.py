"""Gymnasium environments."""

import os
from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from fourway._pool import Observations, PathLike
from fourway._task import Task
from fourway.errors import InputError
from fourway.simulation import Simulation, scenarios

_ENDED = 1.0
_TIME_UP = 2.0
_METADATA: dict[str, Any] = {"render_modes": ["rgb_array"], "render_fps": 10}


def _metadata_for(task: Task, render_mode: str | None) -> dict[str, Any]:
    if render_mode not in (None, "rgb_array"):
        raise InputError(f"render_mode {render_mode!r} is not supported; 'rgb_array' is")
    return {**_METADATA, "render_fps": 1.0 / task.step_s}


class Env(gymnasium.Env[Observations, NDArray[np.float32]]):
    """An episode is one run. Its last `info` has the report."""

    metadata = _METADATA

    def __init__(self, render_mode: str | None = None, **options: Any) -> None:
        self._task = Task(**options)
        self.metadata = _metadata_for(self._task, render_mode)
        self.render_mode = render_mode
        self._pool = self._task.start_pool(1, 1)
        self.action_space = self._task.action_space()
        self.observation_space = self._task.observation_space(self._pool)

    @property
    def simulation(self) -> Simulation:
        """That of the episode under way, to snapshot, draw in or save as a log."""
        return Simulation._of(self._pool)

    def expert_action(self) -> NDArray[np.float32]:
        """Our own driver's, in this action space. It needs the observation "expert"."""
        return np.asarray(self._task.expert_actions(self._pool)[0])

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, dict[str, Any]]:
        super().reset(seed=seed)
        tables = self._pool.step(None, 0, {0: self._task.request(seed, self.np_random)})
        return {name: table[0] for name, table in tables.items()}, {}

    def step(
        self, action: NDArray[np.float32]
    ) -> tuple[Observations, float, bool, bool, dict[str, Any]]:
        tables = self._pool.step(self._task.wish([action], self._pool), self._task.ticks)
        reward, _, ending = self._pool.results[0].tolist()
        info = {"report": self._pool.report(0)} if ending else {}
        observation = {name: table[0] for name, table in tables.items()}
        return observation, reward, ending == _ENDED, ending == _TIME_UP, info

    def render(self) -> Any:
        return self._pool.render(0) if self.render_mode else None


class VectorEnv(gymnasium.vector.VectorEnv[Observations, NDArray[np.float32], NDArray[Any]]):
    """Many of `Env`, on the library's threads. One that ends is reset by the next step."""

    metadata = _METADATA

    def __init__(
        self,
        num_envs: int = 1,
        threads: int | None = None,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        threads = len(os.sched_getaffinity(0)) if threads is None else threads
        if num_envs < 1 or threads < 1:
            raise InputError("num_envs and threads must be 1 or more")
        self._task = Task(**options)
        self.metadata = _metadata_for(self._task, render_mode)
        self.metadata["autoreset_mode"] = AutoresetMode.NEXT_STEP
        self.render_mode = render_mode
        self.num_envs = num_envs
        self._pool = self._task.start_pool(num_envs, threads)
        self._rngs = [np_random()[0] for _ in range(num_envs)]
        self.single_action_space = self._task.action_space()
        self.single_observation_space = self._task.observation_space(self._pool)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self.observation_space = batch_space(self.single_observation_space, num_envs)

    def expert_actions(self) -> NDArray[np.float32]:
        return self._task.expert_actions(self._pool)

    def save_log(self, index: int, path: PathLike) -> None:
        """Of one environment's episode, which is there until the step after its end."""
        self._pool.save_log(index, path)

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Observations, dict[str, Any]]:
        """One seed gives the environments that and the next ones."""
        if seed is None or isinstance(seed, int):
            seed = [None if seed is None else seed + i for i in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise InputError(f"there are {len(seed)} seeds for {self.num_envs} environments")
        restarts = {}
        for i, own in enumerate(seed):
            if own is not None:
                self._rngs[i] = np_random(own)[0]
            restarts[i] = self._task.request(own, self._rngs[i])
        return self._pool.step(None, 0, restarts), {}

    def step(
        self, actions: NDArray[np.float32]
    ) -> tuple[Observations, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        wish = self._task.wish(actions, self._pool)
        rewards, _, endings = self._pool.results.T
        restarts = {
            i: self._task.request(None, self._rngs[i]) for i in endings.nonzero()[0].tolist()
        }
        tables = self._pool.step(wish, self._task.ticks, restarts)
        info: dict[str, Any] = {}
        for i in endings.nonzero()[0].tolist():
            info.setdefault("report", np.full(self.num_envs, None))[i] = self._pool.report(i)
            info["_report"] = endings != 0.0
        return tables, rewards.copy(), endings == _ENDED, endings == _TIME_UP, info

    def render(self) -> Any:
        return tuple(map(self._pool.render, range(self.num_envs))) if self.render_mode else None


def register_all() -> None:
    hazards = [name for name in scenarios() if name.startswith("hazards/")]
    named: dict[str, dict[str, Any]] = {
        "AreaA": {"scenario": "area_a"},
        "AreaB": {"scenario": "area_b"},
        "AreaC": {"scenario": "area_c"},
        "Hazards": {"scenario": hazards},
        "Merge": {
            "scenario": "behaviours/merge",
            "action": "speed",
            "overrides": {"duration_s": 90},
        },
        "Scenario": {},
    }
    for name, options in named.items():
        gymnasium.register(
            f"Fourway/{name}-v0",
            entry_point="fourway.envs:Env",
            vector_entry_point="fourway.envs:VectorEnv",
            kwargs=options,
        )
