"""Errors that are the user's to fix. Any other exception is a bug of ours."""


class SeekerError(Exception):
    exit_code = 2


class InputError(SeekerError):
    """A study, a flag or a file cannot be used. The message names the cause and the fix."""


class SimulatorError(SeekerError):
    """The simulator keeps failing, whatever system it is given."""

    exit_code = 3


class FacilityError(SeekerError):
    """The disk or the cluster has failed. What was stored is safe, and the study can be resumed."""

    exit_code = 3
