"""Words as one line for this system's shell: a POSIX one, or both cmd and PowerShell."""

import re
import shlex
import sys
from collections.abc import Iterable
from itertools import pairwise

from imdb_centrality.output.escape import CONTROLS

# No way of quoting ", $ or % suits cmd and every PowerShell alike. So on Windows such characters
# are written as \u0022 and so on, and this mark before their word tells us to read them back.
_ESCAPED = "--escaped"
_NOT_READ_ALIKE = re.compile(rf'["“”„$`%]|\\$|{CONTROLS.pattern}')
_ESCAPE = re.compile(r"\\u([0-9a-f]{4})")
_BARE = re.compile(r"--?[\w-]+|[\w/\\:.][\w/\\:.-]*")


def shell_line(words: Iterable[object], program: Iterable[object] = ()) -> str:
    """The `program` is a path, with any words that start it."""
    if sys.platform == "win32":
        return windows_line([*map(str, words)], [*map(str, program)])
    return " ".join(_posix_word(str(word)) for word in (*program, *words))


def unescaped(words: list[str]) -> list[str]:
    """The words that `shell_line` was given, from those that a shell has passed on."""
    return [
        _ESCAPE.sub(lambda match: chr(int(match[1], 16)), word) if before == _ESCAPED else word
        for before, word in pairwise(["", *words])
        if word != _ESCAPED
    ]


def windows_line(words: list[str], program: list[str]) -> str:
    # To PowerShell, a line that opens with a quote is only text. So the quotes come after "C:\".
    line = [w if _BARE.fullmatch(w) else re.sub(r"^(.?.?\\|)(.*)", r'\1"\2"', w) for w in program]
    for before, word in pairwise(["", *words]):
        if not word and before.startswith("--"):  # PowerShell 5 would drop the empty word.
            line[-1] += "="
        else:
            line.append(_windows_word(word))
    return " ".join(line)


def _windows_word(word: str) -> str:
    if _BARE.fullmatch(word):
        return word
    if not _NOT_READ_ALIKE.search(word):
        return f'"{word}"'
    word = _ESCAPE.sub(r"\\u005cu\1", word)
    return f'{_ESCAPED} "{_NOT_READ_ALIKE.sub(_escape, word)}"'


def _posix_word(word: str) -> str:
    """Any control code is spelled out."""
    if not CONTROLS.search(word):
        return f'"{word}"' if "'" in word and not {*word} & {*'"$`\\!'} else shlex.quote(word)
    escaped = word.replace("\\", "\\\\").replace("'", "\\'")
    return f"$'{CONTROLS.sub(_escape, escaped)}'"


def _escape(character: re.Match[str]) -> str:
    return f"\\u{ord(character[0]):04x}"
