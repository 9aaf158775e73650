"""Sanity checks on the credits that were read from a table.

Guesses from headings go wrong in many ways, but wrong results are few in kind, and each kind has a
check here. A result that is plainly wrong is refused, unless an option says that it is meant. One
that is only doubtful gets a note. Both name the cause and the remedy.
"""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from pathlib import Path

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import ReadOptions
from imdb_centrality.films.staging import Staging, malformed_message
from imdb_centrality.films.tables.parts import ROW_PER_CREDIT, Part
from imdb_centrality.films.tables.placeholders import DOUBTFUL, PLACEHOLDER
from imdb_centrality.films.tables.sheets import TableError, WayOut
from imdb_centrality.films.tables.vocabulary import ACTING, CREW, mostly
from imdb_centrality.output.message import Message, Text, together
from imdb_centrality.output.words import counted, listed
from imdb_centrality.text.dialect import heading_key

_ROLE, _TITLE_ID = o.COLUMN["role"], o.COLUMN["title_id"]
_OF_ACTORS = re.compile("act|cast|star|perform")
_OF_CAREERS = re.compile("profession|occupation|known|award|prize|oscar|nominat")
_OTHER_SEPARATORS = [" + ", " & ", " and ", " - ", " · ", " / ", "  ", "\t", "|", ";", "/"]
_FOUR_WORDS = r"(?:\p{Lu}\p{Ll}.*){4}"  # Whether or not spaces separate them.
_UNREADABLE = {
    "year": "Dropped {} with no readable year",
    "votes": "Found no votes for {} whose cell cannot be read",
}
_MIN_SIMILARITY = 0.75  # Two names with at least this `difflib` ratio are one person's.


def check_crew(part: Part, reading: ReadOptions) -> None:
    """With no roles, every credit is acting. That is wrong if an unused column names the crew."""
    if "role" in reading.columns or part.is_wide:
        return
    sheet, used = part.sheets[0], {name for own in part.headings.values() for name in own}
    are_actors = _OF_ACTORS.search(heading_key(part.headings.get("actor", [""])[0]))
    for n, (heading, first) in enumerate(sheet.head.items()):
        key = heading_key(sheet.headings[n])
        # If the people are headed as actors, such a column may describe their careers or the film.
        is_no_role = are_actors and (_OF_CAREERS.search(key) or part.shape != ROW_PER_CREDIT)
        if heading in used or not key or "character" in key or is_no_role:
            continue
        # A plot may speak of actors and directors too, but it is long.
        if mostly(first, f"{ACTING}|{CREW}") and mostly(first, r"^.{0,80}$"):
            cells = sheet.read([n], (), None)[str(n)]
            acts = cells.str.contains(ACTING)
            if len(crew := cells.filter(~acts & cells.str.contains(CREW))) and acts.any():
                fault = f"{sheet.name}: the column {heading!r} seems to tell cast from crew, as in "
                keep = Message("{}. To keep everyone, give {}.", repr(crew[0][:40]), _ROLE.of(""))
                raise TableError(fault + keep, WayOut("keep those who act", [_ROLE.of(heading)]))


def check_cells(parts: Sequence[Part], staging: Staging) -> None:
    """Note the years and votes that cannot be read. Many such years mean a wrong column."""
    for field, number, row, text, last, bad, titles in staging.query("credits/bad_cells").rows():
        part, cause = parts[number], malformed_message(field, text)
        fault, file = f"{part.at(row)}: {cause}", part.sheets[-1].file
        is_cut = file and file.unterminated and last == len(part.rows) - 1
        if field == "year" and is_cut and str(part.rows["year"][last]).isdecimal():
            raise CentralityError(f"{fault} The file seems to be cut short: get a new copy.")
        if field == "year" and bad > titles / 20 and (bad > 3 or 2 * bad >= titles):
            any_year = r"regexp_extract(cell, $$(18|19|20)\d\d$$)"
            raise TableError(
                f"{fault} Of {titles:,} titles, {bad:,} have such a cell. "
                + Message("Name any other column of years with {}.", o.COLUMN["year"]),
                part.rewritten("take any year in a cell, and drop other titles", field, any_year),
                needs_guesses=True,
            )
        place = Path(part.at(row)).name  # Notes are shown in reports, so they name no folder.
        outcome = _UNREADABLE[field].format(counted(bad, "title"))
        staging.notes.append(f"{outcome}, first at {place}: {cause}")


def check_ids(part: Part, reading: ReadOptions, staging: Staging) -> None:
    """Refuse or note ids that have several names, as they would merge different people or films."""
    for field, id in staging.query("credits/blank_ids").rows():
        things = "people, who are known by name" if field == "actor_id" else "films, known by title"
        note = f"Took the id {id!r} to stand for no id, as it is that of several {things}."
        staging.notes.append(note)
    mixed = staging.query("credits/mixed_ids")
    for field, noun in (("actor_id", "names"), ("title_id", "titles and years")):
        rows = mixed.filter(field=field)
        texts = {id: _distinct_names(keys, own) for _, _, id, keys, own in rows.rows()}
        if not (shared := {id: unlike for id, unlike in texts.items() if len(unlike) > 1}):
            continue
        worst, ids = max(shared, key=lambda id: len(shared[id])), rows["ids"][0]
        [heading, *_] = part.headings.get(field) or part.headings["actor"]
        fault = (
            f"{part.name}: of the {ids:,} ids in {heading!r}, {len(shared):,} "
            f"{'has' if len(shared) == 1 else 'have'} several {noun}. {worst[:40]!r} has "
            f"{len(shared[worst]):,}, such as {listed([repr(t[:60]) for t in shared[worst][:3]])}."
        )
        # In any large table a few ids have two names, as someone may take a stage name.
        if field not in reading.columns and (len(shared[worst]) > 2 or 100 * len(shared) > ids):
            merge: Text = ""  # The ids may be those of the objects in a cast.
            if field in part.headings:
                merge = Message(" To merge them anyway, give {}.", o.COLUMN[field].of(heading))
            raise TableError(fault + merge, WayOut(f"go by {noun} alone", [o.COLUMN[field].of("")]))
        staging.notes.append(f"{fault} They were merged.")


def _distinct_names(keys: Sequence[str], texts: Sequence[str]) -> list[str]:
    """The texts, without variant spellings. `keys` are the same without case and accents."""
    found: dict[str, str] = {}
    for key, text in zip(keys, texts, strict=True):
        # Three names settle the matter, so the rest are only counted.
        if len(found) > 2 or not any(_are_spellings(known, key) for known in found):
            found[key] = text
    if len(found) == 2 and set.intersection(*map(_words, found)):  # A nickname, or a marriage.
        found.popitem()
    return list(found.values())


def _are_spellings(one: str, other: str) -> bool:
    """Whether two names may be one person's: they share most letters, or all the words of one.

    `one` must sort before `other`. Names in different scripts cannot be compared, and so pass.
    """
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    fewer, more = sorted(map(_words, (one, other)), key=len)
    return (
        (len(fewer) > 0 and fewer <= more)
        or other.startswith(one)
        or SequenceMatcher(None, one, other).ratio() >= _MIN_SIMILARITY
        or bool(re.search("[a-z]", one)) != bool(re.search("[a-z]", other))
    )


def _words(key: str) -> set[str]:
    return {*re.findall(r"\w\w+", key)} - {"the", "of", "jr", "sr"}


def check_casts(part: Part, reading: ReadOptions, staging: Staging) -> None:
    """Look for casts that were not split: overlong names, or films that have only one actor."""
    [(names, long, examples)] = staging.query("credits/long_names").rows()
    [(films, shared, sample)] = staging.query("credits/alone").rows()
    may_be_casts = reading.cast_separator is None and "actor_id" not in part
    # A few real names are long, but none has a dozen words.
    if 100 * long > names or (long and len(examples[0].split()) >= 12):
        fault = (
            f"{part.name}: {long:,} of the {names:,} names {'is' if long == 1 else 'are'} far "
            f"longer than names are, such as {examples[0][:80]!r}."
        )
        if may_be_casts and (2 * long > names or (long > 1 and 10 * long > names)):
            raise part.unsplit_error(fault, _separator_in(examples))
        staging.notes.append(f"{fault} Each was taken for one person.")
    if may_be_casts and 2 * shared < films:
        texts = pl.Series(sample, dtype=pl.String)
        is_cast = texts.str.contains(_FOUR_WORDS) | texts.str.contains_any(_OTHER_SEPARATORS)
        if 2 * len(casts := texts.filter(is_cast).to_list()) > len(texts):
            fault = f"{part.name}: most films have one actor, whose name seems to be a whole cast"
            raise part.unsplit_error(f"{fault}, such as {casts[0][:80]!r}.", _separator_in(casts))
    if films and not shared:
        # If someone is in several films, the film ids may be at fault.
        if names < films and "title_id" in part and "title_id" not in reading.columns:
            _check_film_ids(part)
        remedy = "If another column has the casts, ingest again with {} and {}."
        staging.notes.append("No film has two actors, so everyone will score 0.")
        staging.notes.append(Message(remedy, o.COLUMN["actor"], o.REPLACE))


def _separator_in(examples: Sequence[str]) -> str | None:
    marks = Counter(mark for name in examples for mark in _OTHER_SEPARATORS if mark in name)
    # In "AdaVale BoFinch", only the names have spaces between them.
    marks[" "] = sum(len(re.findall("[a-z][A-Z]", name)) > name.count(" ") / 2 for name in examples)
    [(mark, count)] = marks.most_common(1)
    return mark if 2 * count > len(examples) else None


def _check_film_ids(part: Part) -> None:
    """Refuse film ids that only number the rows, and so make a film of each credit."""
    films = part.select("title", "year")
    if films.width == 2 and 2 * films.is_duplicated().sum() > len(films):
        [heading] = part.headings["title_id"]
        fault = f"{part.name}: no film has two actors, as each row has its own id in {heading!r}. "
        keep = Message("If each is a film of its own, give {}.", _TITLE_ID.of(heading))
        raise TableError(fault + keep, WayOut("go by titles and years", [_TITLE_ID.of("")]))


def check_busiest(part: Part, nobody: Sequence[str], staging: Staging) -> None:
    """Look for an unknown placeholder among the busiest names, as it would link all its films."""
    busiest = staging.query("credits/busiest")
    text, credits = pl.col("text"), pl.col("credits")
    has_capital, is_word = text.str.contains(r"\p{Lu}|\p{Lo}"), ~text.str.contains(" ")
    is_phrase = text.str.contains(r"^\p{Lu}\p{Ll}*(?: \p{Ll}{2,})+$")
    is_first = credits == credits.max()
    is_odd = text.str.contains(PLACEHOLDER) & (credits > 2)
    is_odd |= (has_capital.mean() > 0.8) & ~has_capital & (credits > 2) & (pl.col("rank") <= 10)
    is_odd |= is_phrase & (is_phrase.mean() <= 0.25) & is_first & (credits > 1)
    is_odd |= is_word & (credits > 10) & (credits > 5 * credits.shift(-1))
    is_odd |= text.is_in(DOUBTFUL) & pl.col("is_anonymous")
    # A stage name such as will.i.am is no plain word, and the doubtful names have been judged.
    is_wrong = is_first & text.str.contains(r"^[\pL ]+$") & ~text.is_in(DOUBTFUL)
    suspects = busiest.with_columns(wrong=is_wrong).filter(is_odd).select(text, credits, "wrong")
    for name, count, wrong in suspects.head(3).rows():
        # The user's placeholders replace those that were detected, so the advice lists both.
        known = {word.strip() for word in nobody}
        without, with_it = (o.NOBODY.of(",".join(sorted(w))) for w in (known, {*known, name}))
        if wrong:
            fault = f"{part.name}: nobody has more credits than {name[:40]!r}, with {count:,}, "
            keep = Message("which is unlike the other names. If it is a person, give {}.", without)
            raise TableError(fault + keep, WayOut("take it for nobody", [with_it]))
        again = together(with_it, o.REPLACE.of(True))
        staging.notes.append(f"Took {name[:40]!r} for a name, in {counted(count, 'credit')}.")
        staging.notes.append(Message("If it means nobody, ingest again with {}.", again))
