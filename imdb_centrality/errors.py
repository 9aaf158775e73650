"""The one exception that users are meant to see."""


class CentralityError(Exception):
    """Bad input or a missing thing. The message names the cause and the way out."""
