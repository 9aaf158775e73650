"""The words that tables have for roles, types and genres, and IMDb's words for the same."""

import re
from collections.abc import Collection

import polars as pl

from imdb_centrality.films.filter import VOCABULARY
from imdb_centrality.text.dialect import heading_key

_OTHER_WORDS = {
    "roles": {
        "actor": "act actors acting cast castmember star stars performer lead leading main "
        "leadactor supporting support supportingactor voice voiceactor cameo guest gueststar",
        "actress": "actresses leadactress supportingactress voiceactress",
        "self": "himself herself themselves",
        "director": "directors directing codirector",
        "writer": "writers writing screenplay screenwriter story novel author",
        "producer": "producers production executiveproducer coproducer associateproducer",
        "composer": "music originalmusiccomposer",
        "cinematographer": "cinematography camera directorofphotography",
        "editor": "editing",
        "casting_director": "casting",
        "crew": "sound art lighting stunts visualeffects costumedesign costumedesigner "
        "costumemakeup makeup productiondesign artdirection creator",
    },
    "types": {
        "movie": "movies film films feature featurefilm",
        "tvMovie": "tvfilm televisionfilm",
        "tvSeries": "tv show shows tvshow tvshows series serie television webseries",
        "tvMiniSeries": "miniseries limitedseries",
        "tvEpisode": "episode",
        "tvSpecial": "special",
        "short": "shortfilm",
        "video": "videomovie",
        "videoGame": "game",
    },
    "genres": {
        "Documentary": "documentaries documentation docuseries",
        "Comedy": "comedies",
        "Mystery": "mysteries",
        "Sci-Fi": "sciencefiction",
        "Reality-TV": "reality",
        "Romance": "romantic",
        "Animation": "animated",
        "History": "historical",
    },
}
_WORDS = {
    option: {heading_key(word): word for word in [*VOCABULARY[option], *others]}
    | {other: word for word, text in others.items() for other in text.split()}
    for option, others in _OTHER_WORDS.items()
}
_FILLER = re.compile(r"(?i)^\s*tv | (?:movies|films)\s*$")


def are_words(option: str, cells: pl.Series) -> bool:
    """Whether most cells that say anything are roles, or types. A character may be "Director"."""
    said = cells.filter(cells.str.contains(r"\w") & (cells != r"\N"))
    common = said.alias("cell").value_counts().top_k(200, by="count")
    words = [(_WORDS[option].get(heading_key(cell)), count) for cell, count in common.rows()]
    if option == "roles" and not any(word in ("actor", "actress") for word, _ in words):
        # With nobody acting, these are characters such as Himself, unless all are of the crew.
        return len(said) == len(cells) > 0 and all(word not in (None, "self") for word, _ in words)
    return 2 * sum(count for word, count in words if word) > len(said)


def in_imdb_words(option: str, cells: pl.Series, asked: Collection[str]) -> pl.Series:
    """A word that the filter asks for stays as it is. An empty cell is an actor, or a movie."""
    usual = VOCABULARY[option][0]
    cells = cells.fill_null("")

    def word(cell: str) -> str:
        if cell.strip().lower() in asked:
            return cell
        key = heading_key(cell.replace(r"\N", ""))
        return usual if key in ("", "na", "nan", "null") else _WORDS[option].get(key, cell)

    return cells.replace({cell: word(cell) for cell in cells.unique()})


def with_imdb_genres(cells: pl.Series) -> pl.Series:
    """Genres such as "Horror Movies" or "Action & Adventure" gain IMDb's, and stay as well."""
    distinct = cells.drop_nulls().unique().to_frame("cell")
    parts = distinct.with_columns(part=pl.col("cell").str.extract_all(r"""[^,;:|/\[\]'"]+"""))
    parts = parts.explode("part").drop_nulls()
    gains = {part: ",".join(_genres(part)) for part in parts["part"].unique()}
    gained = parts.with_columns(pl.col("part").replace(gains)).filter(pl.col("part") != "")
    added = gained.group_by("cell").agg(pl.col("part").str.join(","))
    return (
        cells.replace(added["cell"], added["cell"] + "," + added["part"]) if len(added) else cells
    )


def _genres(text: str) -> list[str]:
    keys = [heading_key(part) for part in _FILLER.sub("", text).split("&")]
    known = _WORDS["genres"]
    words = [known.get(key) or known.get(key.removesuffix("s")) for key in keys]
    return [word for word in words if word and word.lower() != text.strip().lower()]
