"""Teaches a policy to stop at a line and merge into traffic. It needs stable-baselines3."""

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env

import fourway

STEPS = 200_000
TEST_SEEDS = range(1000, 1100)
CARS = 3
# Typical sizes of the columns that the policy sees.
EGO_SCALE = np.array([5, 1, 1, 1, 1, 5, 20, 80, 80])
CAR_SCALE = np.array([1, 30, 30, 3, 5, 5])


def features(seen: dict[str, NDArray[np.float32]]) -> NDArray[np.float32]:
    cars = seen["truth"][:CARS, : len(CAR_SCALE)] / CAR_SCALE
    return np.concatenate([seen["ego"] / EGO_SCALE, cars.ravel()], dtype=np.float32)


def make() -> gymnasium.Env[Any, Any]:
    env = gymnasium.make(
        "Fourway/Merge-v0", observe=["ego", "truth"], step_s=0.5, top_speed_mps=6.5
    )
    space = gymnasium.spaces.Box(-np.inf, np.inf, (len(EGO_SCALE) + CARS * len(CAR_SCALE),))
    return gymnasium.wrappers.TransformObservation(env, features, space)


def score(name: str, model: Any) -> None:
    """Without a model, the actions are random."""
    env = make()
    env.action_space.seed(0)
    returns, passed, contacts = [], 0, 0
    for seed in TEST_SEEDS:
        seen, info = env.reset(seed=seed)
        returns.append(0.0)
        while "report" not in info:
            action = (
                model.predict(seen, deterministic=True)[0] if model else env.action_space.sample()
            )
            seen, reward, _, _, info = env.step(action)
            returns[-1] += float(reward)
        passed += info["report"]["passed"]
        contacts += info["report"]["outcome"] == "collision"
    print(
        f"{name}: return {np.mean(returns):.1f} ± {np.std(returns):.1f}; "
        f"of {len(returns)} runs, {passed} passed and {contacts} had a contact"
    )


if __name__ == "__main__":
    print(f"Fourway {fourway.__version__}")
    score("Random", None)
    model = PPO(
        "MlpPolicy", make_vec_env(make, 8), n_steps=256, batch_size=256, seed=0, device="cpu"
    )
    score("Trained", model.learn(STEPS))
