"""Help pages without the notation that typer adds for programmers."""

import re
from typing import Any

from typer.core import TyperCommand

_NOTATION = re.compile(r" <[\w\[\]]+>$|  \[x>=\d+\]$")  # A value's type, or its range.


class PlainCommand(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub("[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for kind in ("argument", "option"):
            records = [
                (_NOTATION.sub("", record[0]), _NOTATION.sub("", record[1]))
                for parameter in self.get_params(ctx)
                if parameter.param_type_name == kind and (record := parameter.get_help_record(ctx))
            ]
            if records:
                with formatter.section(f"{kind.capitalize()}s"):
                    formatter.write_dl(records)
