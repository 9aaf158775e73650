"""A random film world in a database, with the oracle's answer under any view of it."""

import random

import polars as pl

import imdb_centrality as ic
from tests import naive, samples, worlds

GENRES = ["Comedy", "Horror", "Western"]
COUNTRIES = ["Chile", "Korea, South", "Türkiye"]
YEARS = range(1990, 2004)


class World:
    """Films with genres and years, and people with a sex and a life, as dumps and as plain data."""

    def __init__(self, seed, folder, casts=None, years=None, as_table=False, died=None):
        rng = self.rng = random.Random(seed)
        islands = worlds.crowd(130, 110, seed), worlds.crowd_with_a_tail(50, seed), worlds.ring(6)
        self.casts = casts or worlds.side_by_side(*islands, [[0]], [[0, 1, 2]], seed=seed)
        with_films = [year for year in YEARS if year != 1996]
        self.years = years or [rng.choice(with_films) for _ in self.casts]
        self.genres = [rng.sample(GENRES, rng.randint(0, 2)) for _ in self.casts]
        people = range(1 + max(map(max, self.casts)))
        self.actresses = {actor for actor in people if rng.random() < 0.4}
        self.born = [rng.choice([None, 1895, 1900, 1950]) for _ in people]
        self.died = [rng.choice([None, None, *YEARS[::4]]) for _ in people]
        self.died = [died[actor] for actor in people] if died else self.died
        self.listed = set(rng.sample(people, min(25, len(people))))
        self.file = folder / "listed.txt"
        self.file.write_text("".join(f"Actor {actor}\n" for actor in self.listed))
        dump = samples.write_dump(
            folder,
            [
                samples.title(f"tt{film}", f"Film {film}", year, genres=",".join(genres) or None)
                for film, (year, genres) in enumerate(zip(self.years, self.genres, strict=True))
            ],
            [
                samples.credit(
                    f"tt{film}", actor, "actress" if actor in self.actresses else "actor"
                )
                for film, cast in enumerate(self.casts)
                for actor in cast
            ],
            [[a, f"Actor {a}", self.born[a], self.died[a], None, None] for a in people],
        )
        self._choose_films(random.Random(seed), dump, as_table)
        self.db = ic.ingest(self._table() if as_table else dump, folder / "world.duckdb")

    def _choose_films(self, rng, folder, has_countries):
        """Votes, countries and a list. Only a table can tell the countries."""
        films = range(len(self.casts))
        self.votes = [rng.choice([None, 5, 99, 100, 12_000]) for _ in films]
        self.countries = [rng.sample(COUNTRIES, rng.randint(0, 2) * has_countries) for _ in films]
        self.list, self.in_list = folder / "films.txt", {f for f in films if rng.random() < 0.7}
        spellings = "tt{0}", "Film {0} ({1})", "https://www.imdb.com/title/tt{0}/?ref_=x"
        lines = [rng.choice(spellings).format(film, self.years[film]) for film in self.in_list]
        self.list.write_text("\n".join(lines))
        samples.write_ratings(folder, {f"tt{f}": n for f, n in enumerate(self.votes) if n})

    def _table(self):
        rows = [
            {
                "title_id": f"tt{film}",
                "title": f"Film {film}",
                "year": self.years[film],
                "genres": self.genres[film],
                "votes": self.votes[film],
                "countries": self.countries[film],
                "actor_id": actor,
                "actor": f"Actor {actor}",
                "role": "actress" if actor in self.actresses else "actor",
                "born": self.born[actor],
                "died": self.died[actor],
            }
            for film, cast in enumerate(self.casts)
            for actor in cast
        ]
        return pl.DataFrame(rows, infer_schema_length=None)

    def any_choice(self):
        """Some options that choose films, beside those of `any_view`."""
        options = {"min_votes": self.rng.choice([6, 100]), "films": self.list}
        if any(self.countries):
            options["countries"] = self.rng.sample(COUNTRIES, 2)
        return {name: value for name, value in options.items() if self.rng.random() < 0.4}

    def any_view(self):
        rng = self.rng
        return {
            "window": rng.choice([None, None, 1, 4, 9]),
            "genres": rng.sample(GENRES, rng.choice([0, 0, 1, 2])),
            "among": rng.sample(
                ["actresses", "living", "active", self.file], rng.choice([0, 1, 2])
            ),
            "measure": rng.choice(["closeness", "harmonic"]),
        }

    def films(self, year, window=None, genres=(), min_votes=0, countries=(), films=None, **_):
        return [
            film
            for film, made in enumerate(self.years)
            if year - (window or 99) < made <= year
            and (not genres or {*genres} & {*self.genres[film]})
            and (self.votes[film] or 0) >= min_votes
            and (not countries or {*countries} & {*self.countries[film]})
            and (not films or film in self.in_list)
        ]

    def graph(self, year, **view):
        return naive.costars(self.casts[film] for film in self.films(year, **view))

    def is_living(self, actor, year):
        born, died = self.born[actor], self.died[actor]
        return bool(died >= year if died else born and born >= year - 100)

    def ranking(self, year, k=None, **view):
        graph, recent = self.graph(year, **view), self.films(year, **view)
        groups = {
            "actresses": self.actresses,
            "living": {actor for actor in graph if self.is_living(actor, year)},
            "active": {a for f in recent if self.years[f] >= year - 4 for a in self.casts[f]},
            self.file: self.listed,
        }
        ranked = set(graph).intersection(*(groups[group] for group in view["among"]))
        return naive.ranking(graph, k, view["measure"], ranked)
