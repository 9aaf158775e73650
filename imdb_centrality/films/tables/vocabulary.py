"""The words of film tables: what a heading says of its column, and IMDb's words for their values.

Patterns are matched against headings without case, spaces or punctuation, and an earlier pattern is
a better match. A heading is only a hint: `columns.py` checks it against the values.
"""

import re
from collections.abc import Collection, Mapping, Sequence

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.films.options import VOCABULARY
from imdb_centrality.text.dialect import heading_key

_FILM = "(?:movie|film|title|show|series)"
# These headings are trusted without a look at the values.
_SURE_HEADINGS = {
    "actor": "actor actorname person personname performer primaryname name",
    "title": "title movietitle filmtitle primarytitle movie film moviename",
}
# Headings that imply several people, in English and in the languages that such tables often have.
_PLURAL_HEADINGS = (
    "(?:credits|movie|film|full|main|lead|top|star)?casts?(?:list|names?|members?|actors)? "
    "(?:main|lead|top)?(?:actors|stars|starring|performers)(?:list|names?)? "
    "acteurs|distribution|darsteller|besetzung|reparto|actores|elenco|atores|attori|obsada"
)
_PATTERNS = {
    "actor": (
        f"actor actorname person personname performer primaryname {_PLURAL_HEADINGS} "
        "(?:main|lead)(?:actor|star)|(?:star|performer|actor|person)(?:full)?(?:name)? "
        "acteur|schauspieler|ator|attore fullname name"
    ),
    "actress": "(?:main|lead)?actress(?:es)?(?:name)?",
    "numbered": r"(?:star|actor|actress|cast|castmember|lead|performer)s?(?:name)?\d+(?:name)?",
    "given": "(?:first|given|f)name",
    "family": "(?:last|family|sur|l)name",
    "title": (
        f"{_SURE_HEADINGS['title']} {_FILM}s?(?:title|name)s?|(?:name|title)of(?:the)?{_FILM} "
        "titre|titel|t[ií]tulo|titolo|tytuł|pel[ií]cula|filme "
        "(?:original|english)title|titles|movies|films"
    ),
    "year": (
        "year releaseyear startyear movieyear filmyear releasedate "
        f"(?:{_FILM}|released|production|prod)year|year(?:of)?released?|yr "
        f"(?:original|{_FILM}|theatrical)released?date released? "
        "premiered?|publicationdate|date(?:published|released?) "
        "ann[ée]e|jahr|a[ñn]o|anno|jaar|rok date"
    ),
    "actor_id": "actorid personid nconst nameid",
    "title_id": "titleid movieid filmid tconst",
    "genres": f"genres genre {_FILM}genres?|genres?(?:list|names?)|listedin g[eé]neros?",
    "role": "role category job credit(?:type|role)|role(?:type|name) department type",
    "type": f"type {_FILM}type|(?:content|media|object)type kind category format",
    "adult": "(?:is)?adult",
    "born": "(?:actor|person)?(?:born|birth(?:year|date|day)?|(?:year|date)ofbirth|dob)",
    "died": "(?:actor|person)?(?:died|death(?:year|date|day)?|(?:year|date)ofdeath|dod)",
    "votes": (
        "imdb(?:num)?votes|numvotes votes|vote(?:s?count)|(?:no|num|number|total)(?:of)?votes "
        "numvotedusers|(?:num|number)(?:of)?ratings|ratings?count"
    ),
    "countries": (
        "(?:production|origin)?countr(?:y|ies)|countr(?:y|ies)(?:of)?(?:origin|production) "
        "pays|pa[ií]s|paese"
    ),
    # Ids that serve to join tables, but may be anything in a table that stands alone.
    "person_key": "(?:imdb|tmdb)(?:name|person)id|(?:act|star|people|p)id|id(?:person|actor)",
    "key": f"imdb{_FILM}id|(?:show|mov|m)id|id{_FILM} id (?:imdb|tmdb)id|const|key",
}
# The columns that an option can name.
FIELDS = tuple(o.COLUMN)

_SYNONYMS = {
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
        "Documentary": "docuseries doku",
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
    for option, others in _SYNONYMS.items()
}
ACTING = r"(?i)\b(act(or|ress|ing)|cast|performer)(e?s)?\b"
CREW = (
    r"(?i)\b(direct(or|ing|ion)|writ(er|ing)|screenplay|produc(er|tion)|edit(or|ing)|composer|crew"
    r"|cinematograph|music|sound|costume|make-?up|effects|picture|song|score|camera|choreograph)"
)
_BESIDE_ACTORS = r"(?i)\b(assistant|coach|double|driver|stunt|trainer)"
_DOCUMENTARY = re.compile(
    "(?:filme?)?(?:do[ck]ument|документ|belgesel|纪录|紀錄|ドキュメンタリー|다큐)"
)
_FILLER = re.compile(r"(?i)^\s*tv | (?:movies|films)\s*$")


def matching(patterns: Mapping[str, str], keys: Sequence[str]) -> dict[str, list[int]]:
    """For each field, the positions of the keys that match one of its patterns, best first."""
    found = {}
    for field, text in patterns.items():
        own = map(re.compile, text.split())
        found[field] = [*{n: None for p in own for n, key in enumerate(keys) if p.fullmatch(key)}]
    return found


def candidates(headings: Sequence[str]) -> dict[str, list[int]]:
    """The columns whose headings suit each field. Wikidata has ids in `x`, names in `xLabel`."""
    keys, renamed = list(map(heading_key, headings)), {}
    labels = {key for key in keys if key.endswith("label")}
    for stem in (key for key in keys if f"{key}label" in labels):
        found = matching(_PATTERNS, [stem])
        is_film = found["title"] or stem == "item"
        field = "title" if is_film else ("actor" if found["actor"] else stem)
        renamed.update({stem: f"{field}id", f"{stem}label": field})
    return matching(_PATTERNS, [renamed.get(key, key) for key in keys])


def header_priority(cells: Sequence[str]) -> int:
    """How much a line looks like a header. One word, such as Movie, may as well be a value."""
    found = candidates(cells[:200])
    fields = ("actor", "numbered", "title", "year", "actor_id", "title_id", "key", "genres")
    count = sum(bool(found[field]) for field in fields)
    return count if count > 1 and len(cells) > 1 else 0


def mostly(cells: pl.Series, pattern: str) -> bool:
    """Whether most of the cells that are not blank match."""
    return 2 * cells.str.contains(pattern).sum() > cells.str.contains(r"\S").sum()


def blanks_to_null(cells: pl.Series) -> pl.Series:
    """Replace each way to write "no value" by null. It is not for names: someone is called NA."""
    blank = r"(?i)^\W*(?:|N|#?n/?a|nan|null|none|unknown|character\(0\))\W*$"
    return cells.clone().scatter(cells.str.contains(blank).arg_true(), None)


def is_sure(field: str, heading: str) -> bool:
    return heading_key(heading) in _SURE_HEADINGS[field].split()


def is_plural_heading(heading: str) -> bool:
    return bool(re.fullmatch(_PLURAL_HEADINGS.replace(" ", "|"), heading_key(heading)))


def mostly_in_vocabulary(option: str, cells: pl.Series) -> bool:
    """Whether most filled cells are known roles, or types. A character may be called Director."""
    said = cells.filter(cells.str.contains(r"\w") & (cells != r"\N"))
    common = said.alias("cell").value_counts().top_k(200, by="count")
    words = [(_WORDS[option].get(heading_key(cell)), count) for cell, count in common.rows()]
    if option == "roles" and not any(word in ("actor", "actress") for word, _ in words):
        # With nobody acting, these are characters such as Himself, unless all are of the crew.
        return len(said) == len(cells) > 0 and all(word not in (None, "self") for word, _ in words)
    return 2 * sum(count for word, count in words if word) > len(said)


def in_imdb_words(
    option: str, cells: pl.Series, asked: Collection[str], phrases: bool = False
) -> pl.Series:
    """Translate roles or types into IMDb's words, except those that the filter asks for.

    An empty cell becomes "actor" or "movie". With `phrases`, "Best Actress" is a role too.
    """
    words = {}
    for cell in (cells := cells.fill_null("")).unique():
        key = heading_key(cell.replace(r"\N", ""))
        if cell.strip().lower() in asked:
            words[cell] = cell
        elif key in ("", "na", "nan", "null"):
            words[cell] = VOCABULARY[option][0]
        elif phrases and re.search(ACTING, cell) and not re.search(_BESIDE_ACTORS, cell):
            words[cell] = "actress" if "actress" in key else "actor"
        else:
            words[cell] = _WORDS[option].get(key, cell)
    return cells.replace(words)


def with_imdb_genres(cells: pl.Series) -> pl.Series:
    """Add IMDb's genres to the cells that imply them, such as "Horror Movies"."""
    distinct = cells.drop_nulls().unique()
    parts = distinct.str.extract_all(r"""[^,;:|/\[\]'"]+""")
    gains = {part: _implied_genres(part) for part in parts.explode().drop_nulls().unique()}
    gained = parts.list.eval(pl.element().replace(gains)).list.join("")
    return cells.replace(distinct, distinct + gained)


def _implied_genres(text: str) -> str:
    """Those that the text implies but does not spell, each after a comma."""
    keys = [heading_key(part) for part in _FILLER.sub("", text).split("&")]
    known = _WORDS["genres"]
    words = [known.get(key) or known.get(key.removesuffix("s")) for key in keys]
    words += ["Documentary" for key in keys if _DOCUMENTARY.match(key)]
    return "".join(f",{word}" for word in words if word and word.lower() != text.strip().lower())
