"""What a column may hold, going by its heading. Its values have the last word.

Patterns are matched against headings without case, spaces or punctuation. Earlier is better.
"""

import re
from collections.abc import Sequence

from imdb_centrality.text.dialect import heading_key

_FILM = "(?:movie|film|title|show|series)"
# These are believed without a look at the values.
SURE = {
    "actor": "actor actorname person personname performer primaryname name",
    "title": "title movietitle filmtitle primarytitle movie film moviename",
}
# Those that promise several people, in English and in the languages that such tables often have.
CASTS = (
    "(?:credits|movie|film|full|main|lead|top|star)?casts?(?:list|names?|members?|actors)? "
    "(?:main|lead|top)?(?:actors|stars|starring|performers)(?:list|names?)? "
    "acteurs|distribution|darsteller|besetzung|reparto|actores|elenco|atores|attori|obsada"
)
_PATTERNS = {
    "actor": (
        f"actor actorname person personname performer primaryname {CASTS} "
        "(?:main|lead)(?:actor|star)|(?:star|performer|actor|person)(?:full)?(?:name)? "
        "acteur|schauspieler|ator|attore fullname name"
    ),
    "actress": "(?:main|lead)?actress(?:es)?(?:name)?",
    "given": "(?:first|given|f)name",
    "family": "(?:last|family|sur|l)name",
    "title": (
        f"{SURE['title']} {_FILM}s?(?:title|name)s?|(?:name|title)of(?:the)?{_FILM} "
        "titre|titel|t[ií]tulo|titolo|tytuł|pel[ií]cula|filme "
        "(?:original|english)title|titles|movies|films"
    ),
    "year": (
        "year releaseyear startyear movieyear filmyear releasedate "
        f"(?:{_FILM}|released|production|prod)year|year(?:of)?released?|yr "
        f"(?:original|{_FILM}|theatrical)released?date released? "
        "premiered?|date(?:published|released?) ann[ée]e|jahr|a[ñn]o|anno|jaar|rok date"
    ),
    "actor_id": "actorid personid nconst nameid",
    "title_id": "titleid movieid filmid tconst",
    "genres": f"genres genre {_FILM}genres?|genres?(?:list|names?)|listedin g[eé]neros?",
    "role": "role category job credit(?:type|role)|role(?:type|name) department type",
    "type": f"type {_FILM}type|(?:content|media|object)type kind category format",
    "adult": "(?:is)?adult",
    "born": "(?:actor|person)?(?:born|birth(?:year|date|day)?|(?:year|date)ofbirth|dob)",
    "died": "(?:actor|person)?(?:died|death(?:year|date|day)?|(?:year|date)ofdeath|dod)",
    # Ids that serve to join tables, but may be anything in a table that stands alone.
    "person_key": "(?:imdb|tmdb)(?:name|person)id|(?:act|star|people|p)id|id(?:person|actor)",
    "key": f"imdb{_FILM}id|(?:show|mov|m)id|id{_FILM} id (?:imdb|tmdb)id|const|key",
}
_COMPILED = {
    field: [re.compile(pattern) for pattern in patterns.split()]
    for field, patterns in _PATTERNS.items()
}
_NUMBERED = re.compile(
    r"(?:(?:star|actor|actress|cast|castmember|lead|performer)s?(?:name)?)\d+(?:name)?"
)
# The columns that an option can name.
FIELDS = (
    *("actor", "title", "year", "actor_id", "title_id", "genres"),
    *("role", "type", "adult", "born", "died"),
)


def candidates(headings: Sequence[str]) -> dict[str, list[int]]:
    """For each field, the positions whose headings suit it, best first."""
    keys = [heading_key(heading) for heading in headings]
    found = {
        field: [n for pattern in patterns for n, key in enumerate(keys) if pattern.fullmatch(key)]
        for field, patterns in _COMPILED.items()
    }
    found["numbered"] = [n for n, key in enumerate(keys) if _NUMBERED.fullmatch(key)]
    return {field: list(dict.fromkeys(positions)) for field, positions in found.items()}


def merit(cells: Sequence[str]) -> int:
    """How much a line looks like a header. One word, such as Movie, may as well be a value."""
    found = candidates(cells[:200])
    fields = ("actor", "numbered", "title", "year", "actor_id", "title_id", "key", "genres")
    count = sum(bool(found[field]) for field in fields)
    return count if count > 1 and len(cells) > 1 else 0


def is_sure(field: str, heading: str) -> bool:
    return heading_key(heading) in SURE[field].split()


def promises_several(heading: str) -> bool:
    return any(re.fullmatch(pattern, heading_key(heading)) for pattern in CASTS.split())
