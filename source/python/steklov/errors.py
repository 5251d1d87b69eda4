"""What the module raises and warns with."""


class InputError(ValueError):
    """The parameters, the data or the mesh cannot be used. The message names the place and the cause."""


class SteklovWarning(UserWarning):
    """What the program would print as a warning, such as a list that may be incomplete."""
