"""Fourway, a deterministic traffic simulator. Importing it registers its Gymnasium environments."""

from fourway import _native, envs
from fourway._pool import TICK_S
from fourway.actions import Action, AlongRoute, Expert, Line, Pedals, Setpoint, Text, Trajectory
from fourway.envs import Env, VectorEnv
from fourway.errors import FourwayError, InputError, OutputError
from fourway.simulation import Simulation, scenarios

__all__ = [
    "TICK_S",
    "Action",
    "AlongRoute",
    "Env",
    "Expert",
    "FourwayError",
    "InputError",
    "Line",
    "OutputError",
    "Pedals",
    "Setpoint",
    "Simulation",
    "Text",
    "Trajectory",
    "VectorEnv",
    "scenarios",
]
__version__ = _native.text_of(_native.library.fourway_version())

envs.register_all()
