"""The one exception that users are meant to see. Its subclasses are not public."""

from imdb_centrality.output.message import Text, for_python, replaced


class CentralityError(Exception):
    """Bad input or a missing thing. The message names the cause and the way out."""

    def __init__(self, message: Text) -> None:
        super().__init__(for_python(message))
        self.message = message  # For the command line and the server to spell in their own ways.

    def rename(self, path: str, shown: str) -> None:
        """Show another path in the place of a temporary one."""
        self.message = replaced(self.message, path, shown)
        self.args = (for_python(self.message),)


class UsageError(CentralityError):
    """Options that contradict each other or cannot be read. The command line exits with 2."""


class NotFoundError(CentralityError):
    """The database has no such person or film."""
