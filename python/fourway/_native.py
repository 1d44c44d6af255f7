"""Loads the simulator's library, and declares the functions of tools/python/module.cc."""

import ctypes
import enum
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path

from fourway.errors import FourwayError, InputError, OutputError

_DEBIAN_PACKAGES = {
    "libbox2d": "libbox2d2",
    "libexpat": "libexpat1",
    "libfmt": "libfmt9",
    "libhwy": "libhwy1",
    "liblz4": "liblz4-1",
    "libpcap": "libpcap0.8",
    "libpng16": "libpng16-16",
    "libpugixml": "libpugixml1v5",
    "libsleef": "libsleef3",
    "libyaml-cpp": "libyaml-cpp0.7",
    "libz.": "zlib1g",
    "libzstd": "libzstd1",
}


class Kind(enum.IntEnum):
    """As `Wish::Kind`."""

    PEDALS = 0
    SETPOINT = 1
    TRAJECTORY = 2
    ALONG_ROUTE = 3
    EXPERT = 4


GEARS = ("park", "reverse", "neutral", "drive")
SIGNALS = ("none", "left", "right", "hazard")


class Steps(ctypes.Structure):
    _fields_ = (
        ("count", c_size_t),
        ("threads", c_size_t),
        ("simulations", POINTER(c_void_p)),
        ("restarts", POINTER(c_char_p)),
        ("kind", c_int),
        ("gear", c_int),
        ("signal", c_int),
        ("ticks", c_int),
        ("values_each", c_size_t),
        ("values", c_void_p),
        ("tables", POINTER(c_void_p)),
        ("sizes", POINTER(c_size_t)),
        ("results", c_void_p),
    )


IsWanted = ctypes.CFUNCTYPE(c_int)


def _load() -> ctypes.CDLL:
    path = Path(__file__).absolute().with_name("libfourway_python.so")
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        if not path.exists():
            raise ImportError(f"{path} has not been built; run: pip install .") from error
        missing = [name for stem, name in _DEBIAN_PACKAGES.items() if str(error).startswith(stem)]
        packages = " ".join(missing or _DEBIAN_PACKAGES.values())
        raise ImportError(
            f"{error}. On Debian 12, this installs it: sudo apt-get install {packages}"
        ) from error


library = _load()
library.fourway_text.restype = c_char_p
library.fourway_step.argtypes = (POINTER(Steps),)
library.fourway_copy.argtypes = (c_void_p, POINTER(c_void_p))
library.fourway_close.argtypes = (c_void_p,)
library.fourway_close.restype = None
library.fourway_describe.argtypes = (c_void_p,)
library.fourway_report.argtypes = (c_void_p,)
library.fourway_save_log.argtypes = (c_void_p, c_char_p, IsWanted)
library.fourway_draw.argtypes = (c_void_p, c_char_p)
library.fourway_render.argtypes = (c_void_p, c_int, c_double, c_void_p)


def _last_text() -> str:
    text: bytes = library.fourway_text()
    return text.decode(errors="replace")


def check(status: int) -> None:
    if status != 0:
        raise {1: InputError, 2: OutputError}.get(status, FourwayError)(_last_text())


def text_of(status: int) -> str:
    """What the call that returned `status` has to say."""
    check(status)
    return _last_text()
