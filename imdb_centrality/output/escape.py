"""Names and titles come from strangers' files, and must stay text wherever they are shown."""

import html
import re

# Control codes, line separators, and the marks that reverse the text around them.
CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
# What a spreadsheet would run. Apostrophes before it count too, so that escaping can be undone.
FORMULA = r"^'*[=+\-@\t\r]"
ESCAPED_FORMULA = f"^'({FORMULA.removeprefix('^')})"  # The group is the text as it was.

_MARKDOWN = re.compile(r"[\\`*_\[\]|~$#]|(?<=\w):(?=//)|(?<=www)\.|@|:(?=[\w+-]+:)")
_ADDRESS = re.compile(r"(?<=[\w.+-]\\@)(?=[\w\\-]+\\?\.\w)")
_LIST_MARK = re.compile(r"^(\d*)((?<=\d)[.)](?= |$)|(?<!\d)[-+])")
_FORMULA = re.compile(FORMULA)
_NOT_XML = re.compile("[\ufffe\uffff]")


def plain(text: str) -> str:
    """Text on one line, with each control code spelled out."""
    return CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def markdown(text: str) -> str:
    """Text that GitHub shows as it is, within a line or a table's cell."""
    escaped = _MARKDOWN.sub(r"\\\g<0>", plain(text))
    # GitHub would link an e-mail address even if it is escaped, so a comment breaks it up.
    return _ADDRESS.sub("<!-- -->", html.escape(escaped, quote=False))


def markdown_opening(line: str) -> str:
    """A line of Markdown that stays a paragraph, though it opens with a name like "1. X"."""
    return _LIST_MARK.sub(r"\1\\\2", line)


def xml(text: str) -> str:
    """Text for an element or a quoted attribute. XML has no way to write U+FFFE and U+FFFF."""
    return html.escape(_NOT_XML.sub("\ufffd", plain(text)), quote=False).replace('"', "&quot;")


def spreadsheet(text: str) -> str:
    """Text that a spreadsheet does not take for a formula."""
    return "'" + text if _FORMULA.match(text) else text
