"""The errors a user can cause. Each message names the cause and what would work."""


class SpdeError(ValueError):
    """Base of every error that spdecore raises for bad input."""


class ParameterError(SpdeError):
    """An argument is invalid, alone or together with the others."""


class LimitError(SpdeError):
    """A request is valid but larger than a stated limit."""


class DataError(SpdeError):
    """A file or an array cannot be used as a field."""
