"""Simulated seconds a second through Gymnasium, beside highway-env's. It needs that package."""

import os
import time
from typing import Any

import gymnasium
import highway_env
import numpy as np

import fourway

CARS = 50
MEASURED_S = 6.0
ENVS = 16
KEEP_LANE = 1


def rate(env: Any, action: Any, step_s: float) -> float:
    """Resets are counted in."""
    is_vector = isinstance(env, gymnasium.vector.VectorEnv)
    env.reset(seed=1)
    steps, start = 0, time.perf_counter()
    while time.perf_counter() - start < MEASURED_S:
        _, _, terminated, truncated, _ = env.step(action)
        steps += env.num_envs if is_vector else 1
        if not is_vector and (terminated or truncated):
            env.reset()
    return steps * step_s / (time.perf_counter() - start)


def main() -> None:
    gymnasium.register_envs(highway_env)
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, cores[:1])
    theirs = rate(gymnasium.make("highway-v0", config={"vehicles_count": CARS}), KEEP_LANE, 1.0)
    print(f"highway-v0, {CARS} cars, an action each second: {theirs:.1f}")
    slowly = np.array([-0.5], np.float32)
    town: dict[str, Any] = {"scenario": "town", "overrides": {"traffic": CARS}, "action": "speed"}
    for name in ("truth", "points", "objects"):
        os.sched_setaffinity(0, cores[:1])
        for step_s in (1.0, 0.1):
            ours = rate(fourway.Env(**town, observe=["ego", name], step_s=step_s), slowly, step_s)
            print(
                f"{name}, an action each {step_s} s: {ours:.0f}, or {ours / theirs:.0f} times that"
            )
        rates = []
        for count in (1, 2):
            os.sched_setaffinity(0, cores[:count])
            many = fourway.VectorEnv(ENVS, **town, observe=["ego", name], step_s=1.0)
            rates.append(rate(many, np.tile(slowly, (ENVS, 1)), 1.0))
        print(
            f"  {ENVS} at once: {rates[0]:.0f} on one core, times {rates[1] / rates[0]:.2f} on two"
        )


if __name__ == "__main__":
    main()
