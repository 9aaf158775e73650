"""A small invented film world, as a credits table and as IMDb's dumps."""

import gzip

CREDITS = """\
actor,title,year,genres
Zoë Quill,The Salt Road,1950,"Drama,Western"
Anton Brisk,The Salt Road,1950,"Drama,Western"
"Marsh, Odile",The Salt Road,1950,"Drama,Western"
Anton Brisk,"Tea, Then Ruin",1955,Comedy
NA,"Tea, Then Ruin",1955,Comedy
NA,"The ""Last"" Café",1961,
Renée O’Vale,"The ""Last"" Café",1961,
Pim Lark,Alone,1961,Music
Zoë Quill,Bees at Work,1958,Documentary
Pim Lark,Bees at Work,1958,Documentary
"""
KEPT = {
    ("Zoë Quill", "The Salt Road", 1950),
    ("Anton Brisk", "The Salt Road", 1950),
    ("Marsh, Odile", "The Salt Road", 1950),
    ("Anton Brisk", "Tea, Then Ruin", 1955),
    ("NA", "Tea, Then Ruin", 1955),
    ("NA", 'The "Last" Café', 1961),
    ("Renée O’Vale", 'The "Last" Café', 1961),
    ("Pim Lark", "Alone", 1961),
}

_HEADERS = {
    "title.basics": "tconst titleType primaryTitle originalTitle isAdult startYear endYear "
    "runtimeMinutes genres",
    "title.principals": "tconst ordering nconst category job characters",
    "name.basics": "nconst primaryName birthYear deathYear primaryProfession knownForTitles",
}


def title(id, name, year, kind="movie", genres="Drama", adult=0):
    return [id, kind, name, name, adult, year, None, 90, genres]


def credit(title_id, person_id, role="actor"):
    return [title_id, 1, person_id, role, None, '["A Part"]']


def person(id, name):
    return [id, name, None, None, "actor,writer", None]


def write_ratings(folder, votes):
    """The fourth dump, from each title's id and its number of votes."""
    rows = "".join(f"{id}\t6.5\t{count}\n" for id, count in votes.items())
    text = f"tconst\taverageRating\tnumVotes\n{rows}"
    (folder / "title.ratings.tsv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
    return folder


def write_dump(folder, titles, credits, people, *, gzipped=True):
    folder.mkdir(parents=True, exist_ok=True)
    for (name, header), rows in zip(_HEADERS.items(), (titles, credits, people), strict=True):
        cells = [header.split(), *([r"\N" if c is None else str(c) for c in row] for row in rows)]
        text = "".join("\t".join(row) + "\n" for row in cells).encode()
        if gzipped:
            packed = bytearray(gzip.compress(text, mtime=0))
            packed[9] = 3  # The byte for the system: frozen databases hold these files' checksums.
            (folder / f"{name}.tsv.gz").write_bytes(packed)
        else:
            (folder / f"{name}.tsv").write_bytes(text)
    return folder


def sample_dump(folder, **how):
    """The world of CREDITS."""
    films = {
        "The Salt Road": (1950, "Drama,Western"),
        "Tea, Then Ruin": (1955, "Comedy"),
        'The "Last" Café': (1961, None),
        "Alone": (1961, "Music"),
        "Bees at Work": (1958, "Documentary"),
    }
    tt = {name: f"tt{number:07}" for number, name in enumerate(films, 1)}
    nm = {name: f"nm{number:07}" for number, name in enumerate(sorted({c[0] for c in KEPT}), 1)}
    parts = [*sorted(KEPT), ("Zoë Quill", "Bees at Work", 1958), ("Pim Lark", "Bees at Work", 1958)]
    return write_dump(
        folder,
        [title(tt[name], name, year, genres=genres) for name, (year, genres) in films.items()],
        [credit(tt[film], nm[actor]) for actor, film, _ in parts],
        [person(id, name) for name, id in nm.items()],
        **how,
    )
