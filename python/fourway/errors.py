"""The exceptions. Their messages are those of the command line."""


class FourwayError(Exception):
    """The base of the others. By itself it is a defect of Fourway's."""


class InputError(FourwayError, ValueError):
    """A file, a setting or an action is wrong."""


class OutputError(FourwayError, OSError):
    """A file cannot be written."""
