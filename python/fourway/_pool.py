"""Simulations in the library that are stepped together. The public classes each own one pool."""

import ctypes
import json
import math
import os
import threading
import warnings
import weakref
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fourway._native import GEARS, SIGNALS, IsWanted, Kind, Steps, check, library, text_of
from fourway.errors import InputError

TICK_S = 0.05
_LONGEST_S = 1e6
_LARGEST_PICTURE_PX = 4096
_WIDEST_VIEW_M = 1e4

Observations = dict[str, NDArray[Any]]
PathLike = str | os.PathLike[str]


class Wish(NamedTuple):
    kind: Kind
    values: NDArray[np.float64]
    """A row for each simulation."""
    gear: str = "drive"
    signal: str = "none"


def to_ticks(name: str, duration_s: float) -> int:
    ticks = round(duration_s / TICK_S) if TICK_S <= duration_s <= _LONGEST_S else 0
    if ticks == 0 or not math.isclose(ticks * TICK_S, duration_s):
        raise InputError(f"{name} is {duration_s}; it must be a multiple of {TICK_S} s")
    return ticks


def names_of(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))


def _to_bytes(text: str) -> bytes:
    if "\0" in text:
        raise InputError(f"{text!r} holds a zero byte")
    return os.fsencode(text)


def _to_plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise InputError(f"{value!r} cannot be written as JSON")


@dataclass(kw_only=True)
class RunOptions:
    """The options of `fourway run` that a simulation and an environment both take."""

    map: PathLike | None = None
    conditions: str | None = None
    overrides: Mapping[str, object] | None = None
    driver: PathLike | None = None
    vehicle_profile: PathLike | None = None
    mdf: PathLike | None = None
    data: PathLike | None = None

    def to_request(
        self, scenario: PathLike | None, seed: int | None, observe: Iterable[str]
    ) -> bytes:
        """The words that the library makes a simulation from."""
        options = {
            "scenario": scenario,
            "map": self.map,
            "seed": seed,
            "conditions": self.conditions,
            "driver": self.driver,
            "vehicle-profile": self.vehicle_profile,
            "mdf": self.mdf,
            "data": self.data,
        }
        words = [f"{key}={value}" for key, value in options.items() if value is not None]
        for key, value in (self.overrides or {}).items():
            words.append(f"set={key}={json.dumps(value, default=_to_plain)}")
        words += [f"observe={name}" for name in observe]
        return b"".join(_to_bytes(word) + b"\0" for word in words)


def _place_of(word: str, words: Sequence[str]) -> int:
    if word not in words:
        raise InputError(f"{word!r} is not one of {', '.join(words)}")
    return words.index(word)


def _close(handles: "ctypes.Array[ctypes.c_void_p]") -> None:
    for handle in handles:
        library.fourway_close(handle)


class Pool:
    def __init__(self, count: int, observed: Sequence[str], threads: int = 1) -> None:
        self.observed = observed
        self.shapes: list[tuple[int, ...]] = []
        self.steering_limit_rad = 0.0
        self.results = np.zeros((count, 3))
        """For each: the last reward, the tick, and 1 if it has ended or 2 if its time is up."""
        self._handles = (ctypes.c_void_p * count)()
        self._restarts = (ctypes.c_char_p * count)()
        self._tables = (ctypes.c_void_p * len(observed))()
        self._sizes = (ctypes.c_size_t * len(observed))()
        self._steps = Steps(count, threads, self._handles, self._restarts)
        self._steps.sizes = self._sizes
        self._steps.results = self.results.ctypes.data
        # The library runs without Python's own lock.
        self._lock = threading.Lock()
        # Not at exit, when a daemon thread may still be stepping.
        weakref.finalize(self, _close, self._handles).atexit = False

    def start(self, requests: Sequence[bytes]) -> None:
        """Call it first."""
        self.step(None, 0, dict(enumerate(requests)), observes=False)
        description = json.loads(text_of(library.fourway_describe(self._handles[0])))
        for warning in description["warnings"]:
            warnings.warn(warning, stacklevel=3)
        self.steering_limit_rad = description["steering_limit_rad"]
        self._set_shapes([tuple(shape) for shape in description["shapes"]])

    def _set_shapes(self, shapes: list[tuple[int, ...]]) -> None:
        self.shapes = shapes
        self._sizes[:] = [math.prod(shape) for shape in shapes]

    def step(
        self,
        wish: Wish | None,
        ticks: int,
        restarts: Mapping[int, bytes] | None = None,
        observes: bool = True,
    ) -> Observations:
        """Those in `restarts` begin again instead. Without a wish, the others only observe."""
        steps = self._steps
        tables: Observations = {}
        with self._lock:
            steps.ticks, steps.kind, steps.values_each = 0, Kind.EXPERT, 0
            if wish is not None:
                values = np.ascontiguousarray(wish.values, np.float64).reshape(steps.count, -1)
                steps.ticks, steps.kind = ticks, wish.kind
                steps.gear = _place_of(wish.gear, GEARS)
                steps.signal = _place_of(wish.signal, SIGNALS)
                steps.values_each, steps.values = values.shape[1], values.ctypes.data
            for i, name in enumerate(self.observed if observes else ()):
                kind = np.uint8 if name == "camera" else np.float32
                tables[name] = np.empty((steps.count, *self.shapes[i]), kind)
                self._tables[i] = tables[name].ctypes.data
            steps.tables = self._tables if observes else None
            ctypes.memset(self._restarts, 0, ctypes.sizeof(self._restarts))
            for i, request in (restarts or {}).items():
                self._restarts[i] = request
            check(library.fourway_step(steps))
        return tables

    def copy(self) -> "Pool":
        other = Pool(len(self._handles), self.observed, self._steps.threads)
        other._set_shapes(self.shapes)
        other.steering_limit_rad = self.steering_limit_rad
        with self._lock:
            other.results[:] = self.results
            for i, handle in enumerate(self._handles):
                copy = ctypes.c_void_p()
                check(library.fourway_copy(handle, copy))
                other._handles[i] = copy
        return other

    def report(self, index: int) -> dict[str, Any]:
        with self._lock:
            report: dict[str, Any] = json.loads(
                text_of(library.fourway_report(self._handles[index]))
            )
        return report

    def draw(self, index: int, strokes: Sequence[Mapping[str, object]]) -> None:
        text = json.dumps(strokes, default=_to_plain).encode()
        with self._lock:
            check(library.fourway_draw(self._handles[index], text))

    def render(self, index: int, side_px: int = 480, side_m: float = 80.0) -> NDArray[np.uint8]:
        if not (1 <= side_px <= _LARGEST_PICTURE_PX and 1.0 <= side_m <= _WIDEST_VIEW_M):
            raise InputError(
                f"a picture is 1 to {_LARGEST_PICTURE_PX} pixels and 1 to {_WIDEST_VIEW_M:g} m wide"
            )
        pixels = np.empty((side_px, side_px, 3), np.uint8)
        with self._lock:
            check(library.fourway_render(self._handles[index], side_px, side_m, pixels.ctypes.data))
        return pixels

    def save_log(self, index: int, path: PathLike) -> None:
        """Another thread does the work, so that this one can take a Ctrl-C."""
        name = _to_bytes(os.path.expanduser(path))
        given_up = threading.Event()
        is_wanted = IsWanted(lambda: not given_up.is_set())

        def save() -> None:
            with self._lock:
                check(library.fourway_save_log(self._handles[index], name, is_wanted))

        with ThreadPoolExecutor(1) as worker:
            try:
                worker.submit(save).result()
            finally:
                given_up.set()
