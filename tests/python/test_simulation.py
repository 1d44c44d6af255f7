import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import fourway
from fourway import AlongRoute, Expert, Line, Pedals, Setpoint, Simulation, Text, Trajectory

ROOT = Path(__file__).parents[2]


def state(sim):
    return sim.report()["state_hash"]


@pytest.mark.parametrize("conditions", ["ideal", "field"])
def test_the_expert_gives_the_hash_of_the_command_line(program, tmp_path, conditions):
    path = tmp_path / "report.json"
    words = ["--seed", 3, "--duration", 15, "--conditions", conditions, "--report", path]
    program("run", "area_c", *words)
    sim = Simulation(
        "area_c", seed=3, conditions=conditions, overrides={"duration_s": 15}, observe="expert"
    )
    while not sim.is_over:
        sim.observe()
        sim.step(Expert())
    assert state(sim) == json.loads(path.read_text())["state_hash"]


@pytest.mark.parametrize("observe", ["truth", "points", "objects", "expert"])
def test_branches_differ_repeat_and_replay(program, tmp_path, observe):
    sim = Simulation("behaviours/follow", observe=observe)
    sim.step(AlongRoute(4), 3)

    def branch(action):
        copy = sim.snapshot()
        copy.draw([Line(np.eye(2)), Text("here", (0, 0))])
        copy.step(action, 2)
        return copy

    fast, slow = branch(Setpoint(7, 0)), branch(Pedals(0, 1, 0))
    assert state(fast) != state(slow)
    assert state(branch(Setpoint(7, 0))) == state(fast)
    assert state(branch(Pedals(0, 1, 0))) == state(slow)
    assert sim.time_s == 3
    fast.save_log(tmp_path / "run.mcap")
    replayed = program("replay", tmp_path / "run.mcap")
    assert "IDENTICAL" in replayed
    assert state(fast) in replayed


def test_every_observation_shows_the_car_ahead():
    names = ["ego", "route", "points", "scans", "objects", "predictions", "truth", "expert"]
    sim = Simulation("behaviours/follow", observe=names)
    sim.step(Expert(), 12)
    seen = sim.observe()
    _, x_m, y_m, _, vx_mps, _, length_m, *_ = seen["truth"][0]
    assert seen["objects"][0, 1:3] == pytest.approx([x_m, y_m], abs=1)
    assert seen["predictions"][0, 3, 0] == pytest.approx(x_m + 2 * vx_mps, abs=2)
    raised = seen["points"][seen["points"][:, 2] > 0.3]
    assert np.abs(raised[:, :2] - [x_m, y_m]).max() < length_m
    assert 1.2 < raised[:, 2].max() < 2
    assert seen["scans"][0, 90] == pytest.approx(x_m - length_m / 2 - 3.4, abs=0.7)
    assert seen["ego"][0] == pytest.approx(seen["expert"][0], abs=0.5)
    assert seen["route"][5, 0] - seen["route"][0, 0] == pytest.approx(10, abs=0.1)


def test_the_camera_needs_fitting():
    with pytest.raises(fourway.InputError, match="no camera"):
        Simulation("area_a", observe="camera")
    picture = Simulation("area_a", conditions="field", observe="camera").observe()["camera"]
    assert picture.shape == (360, 640, 3)
    assert picture.std() > 10


def test_the_pilot_follows_a_trajectory_and_halts_at_its_end():
    sim = Simulation("behaviours/follow", observe=["pose", "ego"], overrides={"cars": []})
    sim.step(AlongRoute(3), 5)
    x_m, y_m, heading_rad = sim.observe()["pose"]
    sim.step(Trajectory([[0, 0, 3], [5, -0.6, 3], [9, -0.6, 2], [11, -0.6, 0]]), 5)
    seen = sim.observe()
    moved = complex(*(seen["pose"][:2] - [x_m, y_m])) * np.exp(-1j * heading_rad)
    assert (moved.real, moved.imag) == pytest.approx((11, -0.6), abs=0.45)
    assert seen["ego"][0] < 0.5


def test_maps_and_openscenario_load():
    assert not Simulation(map=ROOT / "tests/maps/village.osm", observe="truth").is_over
    story = ROOT / "examples/openscenario/cut_in.xosc"
    sim = Simulation(story, observe="ego", overrides={"parameters.EgoKph": np.float32(72)})
    assert sim.observe()["ego"][0] == pytest.approx(20, abs=0.1)


def test_a_picture_has_the_car_and_what_was_drawn():
    sim = Simulation("area_a", observe="pose")
    place = sim.observe()["pose"][:2]
    sim.draw([Line([place + 10, place + 20], "#ff00ff")])
    sim.step(AlongRoute(0))
    picture = sim.render(200, 50)
    assert picture[100, 100].tolist() == [0, 200, 140]
    assert (picture == [255, 0, 255]).all(axis=2).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: Simulation("area_x"), "did you mean"),
        (lambda _: Simulation("area_a", seed=-1), "seed"),
        (lambda _: Simulation("area_a\0"), "zero byte"),
        (lambda _: Simulation("area_a", observe="lidar"), "no observation 'lidar'"),
        (lambda _: Simulation("area_a", overrides={"trafic": 1}), "traffic"),
        (lambda sim: sim.step(Setpoint(float("nan"), 0)), "speed_mps is nan"),
        (lambda sim: sim.step(Pedals(2, 0, 0)), "throttle is 2"),
        (lambda sim: sim.step(Pedals(0, 0, 0, gear="fifth")), "fifth"),
        (lambda sim: sim.step(Trajectory([1, 2, 3])), "two rows"),
        (lambda sim: sim.step(Trajectory([[0, 0, 1], [np.inf, 0, 1]])), "x_m is inf"),
        (lambda sim: sim.step(Expert()), "among the observations"),
        (lambda sim: sim.step(None), "not an action"),
        (lambda sim: sim.step(AlongRoute(1), 0.07), "multiple"),
        (lambda sim: sim.draw([Line([[0, 0]])]), "two points"),
        (lambda sim: sim.render(10**6), "pixels"),
    ],
)
def test_bad_input_is_an_exception(call, message):
    sim = Simulation("area_a", observe="ego")
    with pytest.raises(fourway.InputError, match=message):
        call(sim)
    assert sim.time_s == 0


def test_a_log_that_cannot_be_written_is_an_os_error(tmp_path):
    with pytest.raises(OSError, match="missing"):
        Simulation("area_a", observe="ego").save_log(tmp_path / "missing/run.mcap")


def test_ctrl_c_ends_a_long_step():
    sim = Simulation("area_a", observe="expert")

    def press():
        while sim.time_s == 0:
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=press).start()
        sim.step(Expert(), 1800)
    signal.signal(signal.SIGINT, before)
    assert not sim.is_over


def test_a_missing_library_is_named_with_its_package(tmp_path):
    shutil.copytree(Path(fourway.__file__).parent, tmp_path / "fourway")
    library = tmp_path / "fourway/libfourway_python.so"
    assert b"libGL" not in library.read_bytes()
    library.write_bytes(library.read_bytes().replace(b"libbox2d.so.2", b"libbox2d.so.X"))
    command = [sys.executable, "-c", "import fourway"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "sudo apt-get install libbox2d2\n" in done.stderr


def test_an_outside_driver_has_the_same_choices(program, tmp_path):
    script = tmp_path / "driver.py"
    script.write_text(
        """import json, sys
for line in sys.stdin:
    told = json.loads(line)
    assert told["observed"]["truth"][0][0] == 1
    points = [[*point, 3] for point in told["route"]["points"]]
    answer = {"trajectory": points} if told["tick"] < 100 else {"expert": True}
    answer["draw"] = [{"line": [point[:2] for point in points]}]
    print(json.dumps({"format_version": 1, "tick": told["tick"], **answer}), flush=True)
"""
    )
    log = tmp_path / "run.mcap"
    words = ["run", "behaviours/follow", "--driver-cmd", f"{sys.executable} {script}"]
    assert "PASSED" in program(*words, "--observe", "truth,expert", "--record", log)
    assert "IDENTICAL" in program("replay", log)
    assert "without --observe expert" in program(*words, "--observe", "truth")
    assert "too large" in program(*words, "--observe", "points")
