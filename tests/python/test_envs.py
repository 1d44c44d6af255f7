import re
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import fourway


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["AreaA", "AreaB", "AreaC", "Hazards", "Merge"])
def test_gymnasium_finds_nothing_wrong(name):
    check_env(gymnasium.make(f"Fourway/{name}-v0", render_mode="rgb_array").unwrapped)


def play(env, choose):
    env.reset(seed=2)
    total, info = 0.0, {}
    while "report" not in info:
        _, reward, terminated, truncated, info = env.step(choose())
        total += reward
    return total, terminated, truncated, info["report"]


@pytest.mark.parametrize("action", ["speed", "setpoint", "pedals", "trajectory"])
def test_imitating_the_expert_passes_in_every_action_space(action):
    env = gymnasium.make("Fourway/Merge-v0", observe="expert", action=action)
    total, terminated, _, report = play(env, env.unwrapped.expert_action)
    assert terminated
    assert report["passed"]
    assert total > 0


def test_the_reward_is_progress_less_the_referees_charges():
    options = {"scenario": "behaviours/follow", "observe": "ego", "action": "speed"}
    alone = fourway.Env(**options, overrides={"cars": [], "duration_s": 10})
    total, terminated, truncated, report = play(alone, lambda: [-0.5])
    assert (terminated, truncated) == (False, True)
    assert total == pytest.approx(0.1 * report["distance_m"], abs=0.1)
    total, terminated, _, report = play(fourway.Env(**options), lambda: [1])
    assert (terminated, report["outcome"]) == (True, "collision")
    assert total < 0.1 * report["distance_m"] - 10


def test_the_vector_environment_is_the_same_as_gymnasiums_of_single_ones():
    options = {"observe": ["ego", "truth"], "step_s": 1.0, "overrides": {"duration_s": 6}}
    ours = gymnasium.make_vec("Fourway/Hazards-v0", 3, **options)
    theirs = gymnasium.make_vec("Fourway/Hazards-v0", 3, "sync", **options)
    assert isinstance(ours, fourway.VectorEnv)
    np.testing.assert_equal(ours.reset(seed=5)[0], theirs.reset(seed=5)[0])
    ours.action_space.seed(1)
    ends = 0
    for _ in range(20):
        actions = ours.action_space.sample()
        *stepped, info = ours.step(actions)
        np.testing.assert_equal(tuple(stepped), theirs.step(actions)[:4])
        ends += np.sum(info.get("_report", 0))
    assert ends >= 6


def test_a_bad_action_is_an_exception():
    env = fourway.Env(scenario="area_a", observe="ego")
    for action in ([0], [np.nan, 0]):
        with pytest.raises(fourway.InputError, match="shape"):
            env.step(action)


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    monkeypatch.chdir(tmp_path)
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(block, {})
    assert (tmp_path / "braking.mcap").exists()
