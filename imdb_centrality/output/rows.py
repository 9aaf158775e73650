"""A result as plain rows, so that printing a stored one need not wait for polars to load."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Rows:
    columns: dict[str, type]  # Each is int, float, str or bool. Any value may be None.
    data: list[tuple[Any, ...]]
    caption: str = ""  # What they show, in words.

    @classmethod
    def of(cls, frame: "pl.DataFrame") -> Self:
        return cls(frame.schema.to_python(), frame.rows())

    def frame(self) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self.data, schema=self.columns, orient="row")

    def dicts(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.data]

    def select(self, *names: str) -> "Rows":
        positions = [list(self.columns).index(name) for name in names]
        data = [tuple(row[position] for position in positions) for row in self.data]
        return Rows({name: self.columns[name] for name in names}, data, self.caption)

    def without(self, *names: str) -> "Rows":
        kept = [name for name in self.columns if name not in names]
        return self if len(kept) == len(self.columns) else self.select(*kept)

    def captioned(self, caption: str) -> "Rows":
        return Rows(self.columns, self.data, caption)
