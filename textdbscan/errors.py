"""The package's own exception. A wrong argument is a plain ValueError or TypeError."""


class InputError(Exception):
    """A file or data set can't be read. The message names the place and the remedy."""
