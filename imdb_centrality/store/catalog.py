"""Looking up people and films, by name and by number.

There are two catalogs, which give the same answers. `SqlCatalog` scans the file's tables, which
suits a command that asks once. The server has an `Index` in memory: see `index.py`.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from imdb_centrality.output.rows import Rows


class Catalog(Protocol):
    """Each method is described by the file of its name in the `sql` folder."""

    def key_of(self, text: str) -> str: ...
    def namesakes(self, texts: list[str], by: str) -> list[tuple[int, int]]: ...
    def matches(self, text: str, key: str, most: int) -> dict[int, int]: ...
    def near_matches(
        self, key: str, rotated: str, partial_matches: list[int], most: int
    ) -> list[int]: ...
    def careers(self, actors: list[int]) -> Rows: ...
    def known_for(self, actors: list[int]) -> dict[int, str]: ...
    def film_names(self, films: list[int]) -> Rows: ...


class SqlCatalog(NamedTuple):
    query: Callable[..., Rows]

    def key_of(self, text: str) -> str:
        return str(self.query("key_of", text=text).data[0][0])

    def namesakes(self, texts: list[str], by: str) -> list[tuple[int, int]]:
        # Ids have a query of their own, as DuckDB takes long to plan any that has `name_key`.
        return self.query("with_ids" if by == "id" else "namesakes", texts=texts, by=by).data

    def matches(self, text: str, key: str, most: int) -> dict[int, int]:
        longest = max(key.split(" "), key=len)
        return dict(self.query("matches", text=text, key=key, longest_word=longest, most=most).data)

    def near_matches(
        self, key: str, rotated: str, partial_matches: list[int], most: int
    ) -> list[int]:
        rows = self.query(
            "near_matches", key=key, rotated=rotated, partial_matches=partial_matches, most=most
        )
        return [actor for (actor,) in rows.data]

    def careers(self, actors: list[int]) -> Rows:
        return self.query("careers", actors=actors)

    def known_for(self, actors: list[int]) -> dict[int, str]:
        return dict(self.query("known_for", actors=actors).data)

    def film_names(self, films: list[int]) -> Rows:
        return self.query("film_names", films=films)
