"""Every kind of sentence and table in a report, with its proof. `checker.py` explains the patterns.

A proof's `r` is the `Reader`, and `r.truth` holds the oracle's answers.
"""

import re
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from scipy import stats

import imdb_centrality as ic
from imdb_centrality.output.words import ordinal
from imdb_centrality.report.sections.cost import IMDB_POINTS
from tests.report.checker import SLOTS, claim, numbers, table
from tests.report.reading import texts

TRIALS = 8  # The oracle is slow, so the reports that it checks are made with so few.


def shows(text, value):
    """Whether the text is the value, rounded to as many decimals as the text has."""
    half_a_digit = Fraction(1, 2 * 10 ** len(text.partition(".")[2]))
    return abs(Fraction(text) - value) <= half_a_digit + Fraction(1, 10**12)


@claim(
    "Findings",
    "Who led|Why they led|Each leader(?:’s film)?",
    "The centre as a network",
    "The centre in <headline>",
    "Mean steps are to those within reach",
    "Firmness is how often the leader stays first without a random tenth of the films, in the "
    "reign’s last year",
    "† marks a reign that may run on beyond these snapshots",
    "<view>|<headline-view>",
    "The chart has the ranks of those who are followed",
    "Press a name to follow that person",
    "A move is since the snapshot before",
    "Whoever has the database can get anyone’s ranks with imdb-centrality actor NAME.*",
    "Side by side",
    "To reproduce it",
    "Source(?: and method)?|Filter|Formula|Data|Casts|Credits",
    "A step is a film for which this source credits two <actors>",
    "They are ranked by <measure>: how few steps part them from everyone else",
    "Two <actors> are linked when they share a film",
    "A rank is 1 plus the number of <ranked> whose score is strictly greater",
    "A film matters when it leads to <co-stars> who share no other credit here with a leader, and "
    "through them to others",
    "They may have met in films or parts that this source lacks",
    "The search builds on Borassi, Crescenzi and Marino’s Fast and Simple Computation of Top-k "
    "Closeness Centralities",
    "The rankings speak of (?:these films|this film) alone",
    "Only the costs of searches may differ",
    "The source had these SHA-256 checksums:",
    "Where the leaders came from",
    "The higher the line, the better the rank; orange marks first place",
    "A dotted line is outside <deep>, and where nothing is drawn there is no rank",
    "By <measure>",
    "Higher is more central",
    "(?:Actor \\d+: )?ranks? in each snapshot",
    "On a logarithmic scale(?:, with the best at the top)?",
    "Explore <deep>",
    "▲ and ▼ count the places moved since the snapshot before",
    "“Leap” marks someone who came from outside <deep>",
    "“Debut” marks someone who had no <film> here by the snapshot before",
    "“Back” marks someone who had an earlier film, but no rank in the snapshot before",
    "An equals sign gives a rank that is shared",
)
def no_finding(r):
    """Headings, definitions and keys. Their terms are checked, and other proofs rest on them."""


# The title and the lead


@claim(
    "(?:The centre of the film world|The most central <ranked> in <kind>s?<limits>)"
    "(, by harmonic closeness)?(?:, (one year|{n} years) at a time)?, {span}"
)
def title(r, harmonic, at_a_time, window, span):
    t = r.truth
    assert bool(harmonic) == (t.view["measure"] == "harmonic")
    assert (window or (at_a_time and 1)) == (t.window if t.steps else None)
    first = max(t.years[0] - t.window + 1, min(t.releases)) if t.window else t.years[0]
    assert span == (first, t.years[-1])


_LEAD = (
    "In <headline>, {people}(?:, who had died in {year},|, whose last <film> here was in {year},)? "
)


def _leads(r, people, died, farewell):
    t, year = r.truth, r.truth.headline()
    assert people.tells(t.leaders(year))
    r.about["who"] = who = people.named[0]
    assert died == (t.died_before(who, year) if len(t.leaders(year)) == 1 else None)
    assert farewell in (None, max(t.world.years[film] for film in t.films_of(who, year)))


@claim(_LEAD + "(?:was|were jointly) the most central of the {n} <ranked> in {held}<limits>")
def most_central(r, people, died, farewell, ranked, held):
    t, year = r.truth, r.truth.headline()
    _leads(r, people, died, farewell)
    assert (ranked, held) == (len(t.ranks(year)), t.held_here(year))


@claim(
    _LEAD + "(?:had no rival: there were no other|were equally central, and the only) <ranked> in "
    "{held}<limits>"
)
def all_lead(r, people, died, farewell, held):
    most_central(r, people, died, farewell, len(people.named) + people.more, held)


@claim("In {held}<limits>, none of the <ranked> shared a film with anyone")
def all_alone(r, held):
    assert held == r.truth.held_here(r.truth.headline())
    nobody_shared(r, r.truth.headline())


@claim("The {n} <actors> within reach were on average {x} steps away(?: from {who})?")
def mean_distance(r, others, mean, who):
    t, year = r.truth, r.truth.headline()
    assert who == (r.about["who"] if len(t.leaders(year)) > 1 else None)
    steps = t.reached(r.about["who"], year)
    assert others == len(steps)
    assert shows(mean, Fraction(sum(steps), others))


@claim("The only <actor> within reach was one step away(?: from {who})?")
def one_step(r, who):
    mean_distance(r, 1, "1.00", who)


@claim(r"Next came {people}, with a <measure> of {x} against {x}, (?:{x}%|under 0\.1%) behind")
def runner_up(r, people, theirs, leaders, behind):
    t, year = r.truth, r.truth.headline()
    assert people.tells(t.top(year, 2) - t.leaders(year))
    first, second = t.score_at(1, year), t.score_at(2, year)
    assert (shows(leaders, first), shows(theirs, second), theirs != leaders) == (True,) * 3
    margin = 100 * (1 - second / first)
    assert shows(behind, margin) if behind else margin < 0.1


@claim(
    "Any source has gaps, so we ranked again {n} times, each time without a random tenth of "
    "the films"
)
def ranked_again(r, trials):
    assert trials == TRIALS


def _is_share(percent, share):
    return abs(percent - 100 * share) <= 0.5


@claim(
    "{who} stayed first in {percent} of these trials, so first place is "
    "(?:(firm)|(fairly firm, but not safe)|(a toss-up))"
)
def firmness(r, who, percent, *verdicts):
    t, year = r.truth, r.truth.headline()
    share = t.first_share(year, TRIALS)
    assert ({who}, _is_share(percent, share)) == (t.leaders(year), True)
    assert [*map(bool, verdicts)] == [share >= 0.9, 0.6 <= share < 0.9, share < 0.6]


def _nth(t, rank):
    return f"outside the top {t.depth}" if rank > t.depth else ordinal(rank)


@claim(r"The best-placed of the living (?:was|were) {people} \({rank}\)")
def best_living(r, people, rank):
    living, best = r.truth.best_living(r.truth.headline())
    assert people.tells(living)
    assert rank == _nth(r.truth, best)


@claim("The dead can lead, because their films remain and go on linking others")
def dead_lead(r):
    t = r.truth
    assert any(t.died_before(who, year) for year in t.years for who in t.leaders(year))


@claim("There are {n} snapshots, {period}")
def snapshots(r, count, period):
    assert (count, *period) == (len(r.truth.years), r.truth.years[0], r.truth.years[-1])


@claim("Each holds {held}<crew>")
def each_holds(r, held):
    t = r.truth
    assert held == t.held_here("its year").replace(
        "films", "chosen " * bool(t.conditions()) + "films"
    )


def _overlapping(t):
    return [(old, new) for old, new in t.steps if new - t.window + 1 <= old]


@claim("(Some )?neighbouring snapshots overlap")
def overlap(r, some):
    assert _overlapping(r.truth)
    assert bool(some) == (_overlapping(r.truth) != r.truth.steps)


@claim("Those of {year} and {year} overlap")
def one_overlap(r, old, new):
    assert _overlapping(r.truth) == [(old, new)]


@claim("Only films<conditions> count, and below they are called chosen")
def chosen(r):
    assert r.truth.terms()["conditions"]


@claim(
    "A vote is one viewer’s rating",
    "Votes are those of the source’s date, not of a snapshot’s year",
)
def votes(r):
    assert r.truth.view["min_votes"]


@claim("Only <ranked> are ranked, but steps may pass through anyone")
def among(r):
    assert r.truth.among


@claim(
    "Living means not dead before that year or, where no death is known, born at most 100 years "
    "before"
)
def living(r):
    assert "living" in r.truth.among or any(map(r.truth.is_posthumous, r.truth.years))


@claim("Active means in one of these films in (?:the {n} years up to )?that year")
def active(r, years):
    assert "active" in r.truth.among
    assert (years or 1) == min(5, r.truth.window or 5)


# Warnings


@claim(
    "there (?:are no|is only (1)|are only {n}) <film>s? here for {span}, against {n} for {year} "
    "alone(, so this report says little about that time)?"
)
def thin_years(r, one, few, span, most, busiest, in_the_last):
    t, years = r.truth, range(span[0], span[1] + 1)
    assert int(one or few or 0) == sum(t.releases[year] for year in years)
    assert most == t.releases[busiest]
    assert all(map(t.is_sparse, years))
    if in_the_last:
        assert span[1] == t.years[-1]


@claim(
    "in {year} {who} could reach only {n} of the {n} other <actors>, so this centre is a local one"
)
def local_centre(r, year, who, reached, others):
    t = r.truth
    assert who in t.leaders(year)
    assert (reached, others) == (len(t.reached(who, year)), len(t.graph(year)) - 1)
    assert 2 * reached < others


@claim("first place could reach under half of the other <actors> in {years}")
def local_centres(r, years):
    t = r.truth
    reached = {y: len(t.reached(min(t.leaders(y)), y)) for y in t.years}
    assert years.tells([y for y in t.years if 2 * reached[y] < len(t.graph(y)) - 1])


@claim("The source does not tell who was alive in each year")
def no_lives(r):
    t = r.truth
    assert t.is_table or t.source == "directors" or not any(t.world.born + t.world.died)


@claim("in {year} nobody who is ranked shared a film, so first place scored 0")
def nobody_shared(r, year):
    assert not any(r.truth.graph(year)[who] for who in r.truth.ranks(year))


@claim("in {year} <top> holds all {n} who are ranked, central or not")
def top_holds_all(r, year, count):
    assert count == len(r.truth.top(year)) == len(r.truth.ranks(year))


# The headline's year


@table(r"Rank\|Name\|<measure>\|Mean steps")
def headline_table(r, header, row):
    t, year, (rank, who) = r.truth, r.truth.headline(), numbers(" ".join(row[:2]))
    assert (rank, shows(row[2], t.score(who, year))) == (t.ranks(year)[who], True)
    steps = t.reached(who, year)
    assert shows(row[3], Fraction(sum(steps), len(steps))) if steps else not row[3]


@claim("A score of 1 means having shared a film with everyone else")
def below_the_headline_table(r):
    """A count of those who tie with the table's last may follow."""
    ranks = sorted(r.truth.ranks(r.truth.headline()).values())
    shown = min(r.truth.k, 10)
    r.about["tied"] = ranks[shown:].count(ranks[:shown][-1])


@claim("In <headline>, <top> had (?:no|{n}) names? that it did not have in {year}")
def newcomers(r, count, before):
    t = r.told
    assert (count or 0, before) == (len(t.top(t.years[-1]) - t.top(before)), t.years[-2])


@claim("From one snapshot to the next, the average is {x}")
def turnover(r, average):
    t = r.told
    assert shows(average, Fraction(sum(len(t.top(b) - t.top(a)) for a, b in t.steps), len(t.steps)))


@claim(r"Within <deep>, nobody rose further since {year} than (Actor .*)")
def rising(r, since, told):
    t, year = r.told, r.told.years[-1]
    assert since == max([t.years[0], *(y for y in t.years if y <= year - 5)])
    both = t.top(since, t.depth) & t.top(year, t.depth)
    moves = {who: (t.ranks(since)[who], t.ranks(year)[who]) for who in both}
    said = [*map(numbers, re.findall(r"Actor \d+, from \S+ to \d+", told))]
    assert all(moves[who] == (old, new) and old > new for who, old, new in said)
    gains = sorted((old - new for old, new in moves.values()), reverse=True)
    assert [old - new for _, old, new in said] == gains[: len(said)]


# What changed


@claim("What changed", "Its filter differs: it has --adult")
def compared(r):
    assert r.truth.against


@claim(
    "This compares <headline> here with {year} in “(.*?)”, which has "
    "(?:the same source|another source, “(.*)”)"
)
def comparison(r, year, database, source):
    path, other = r.truth.against
    assert (year, database) == (other.years[-1], path.name)
    assert source == (None if other.world is r.truth.world else other.world.file.parent.name)


@claim(
    "Over all years, the data here has gained {n} films? and {n} credits?, and has lost {n} films? "
    "and {n} credits?"
)
def gained_and_lost(r, *counts):
    def held(truth):
        casts = truth.world.casts
        return {*range(len(casts))}, {(film, who) for film, c in enumerate(casts) for who in c}

    new, old = held(r.truth), held(r.truth.against[1])
    assert counts == tuple(len(a[n] - b[n]) for a, b in [(new, old), (old, new)] for n in (0, 1))


@claim("First place has (?:not changed|passed from {people} to {people})")
def first_place_changed(r, old, new):
    other = r.truth.against[1]
    before, after = other.leaders(other.years[-1]), r.truth.leaders(r.truth.headline())
    assert (old.tells(before) and new.tells(after)) if old else before == after


@table(r"Name\|Rank there\|Rank here\|Films gained\|Films lost")
def movers(r, header, row):
    [who], other = numbers(row[0]), r.truth.against[1]
    sides = (other, other.years[-1]), (r.truth, r.truth.headline())
    old, new = ({*t.films_of(who, year)} for t, year in sides)
    ranks = [str(t.ranks(year).get(who, "unranked")) for t, year in sides]
    assert row[1:] == [*ranks, str(len(new - old)), str(len(old - new))]


@claim("The other {n} are in movers.csv")
def other_movers(r, count):
    other = r.truth.against[1]
    everyone = other.top(other.years[-1]) | r.truth.top(r.truth.headline())
    assert 20 + count == len(everyone) == len(pl.read_csv(r.folder / "movers.csv"))


# Findings


@claim("These leave out the snapshots after <headline>")
def left_out(r):
    later = r.truth.years[len(r.told.years) :]
    assert later
    assert all(map(r.truth.is_sparse, later))


@claim("Longest reign: {n} years?(, not counting those with few films)?, by {reigns}")
def longest_reign(r, length, has_sparse_years, told):
    reigns = r.told.reigns()
    assert length == max(r.told.length_of(years) for _, years in reigns)
    longest = r.about["reigns"] = [
        (who, years)
        for who, years in reigns
        if r.told.length_of(years) == length
        and not any(w == who and {*years} < {*longer} for w, longer in reigns)
    ]
    spans = [last - first for _, (first, last) in told.named]
    assert bool(has_sparse_years) == (max(spans) > length)
    untold = {(who, (years[0], years[-1])) for who, years in longest}
    for people, period in told.named:
        holders = {who for who, held in untold if held == period}
        assert people.tells(holders)
        untold -= {(who, period) for who in holders}
    assert told.more == len(untold)


@claim("It may run on beyond these snapshots")
def reign_cut_short(r):
    assert any(r.told.is_cut_short(years[0], years[-1]) for _, years in r.about["reigns"])


@claim("A shared first place counts")
def shared_reign(r):
    assert any(len(r.told.leaders(year)) > 1 for _, years in r.about["reigns"] for year in years)


@claim("Posthumous leaders: in {n} of the {n} snapshots, whoever led had died in an earlier year")
def posthumous(r, count, snapshots):
    t = r.told
    assert (count, snapshots) == (sum(map(t.is_posthumous, t.years)), len(t.years))


@claim("No change: <top> was the same throughout")
def no_change(r):
    t = r.told
    assert len({frozenset((who, t.ranks(y)[who]) for who in t.top(y)) for y in t.years}) == 1


def _biggest(r, told, within, moves):
    moves = [move for move in moves if not within or max(move[1], move[3]) <= r.told.depth]
    most = max(abs(move[1] - move[3]) for move in moves)
    assert told.tells([move for move in moves if abs(move[1] - move[3]) == most])


@claim("Biggest rise into <top>( from within <deep>)?: {moves}")
def biggest_rise(r, within, told):
    _biggest(r, told, within, [m for m in r.told.moves() if m[1] > r.told.k >= m[3]])


@claim("Biggest fall from <top>( that stayed within <deep>)?: {moves}")
def biggest_fall(r, within, told):
    _biggest(r, told, within, [m for m in r.told.moves() if m[1] <= r.told.k < m[3]])


@claim("Straight into <top> from outside <deep>: {ranks}", "Up into <deep>: {ranks}")
def from_far_below(r, told):
    t = r.told
    assert told.tells([(m[0], *m[3:]) for m in t.moves() if m[1] > t.depth and m[3] <= t.k])


@claim("From <top> to outside <deep> at once: {ranks}", "Down out of <deep>: {ranks}")
def to_far_below(r, told):
    t = r.told
    assert told.tells([m[:3] for m in t.moves() if m[1] <= t.k and m[3] > t.depth])


@claim("Highest debut: {debuts}")
def highest_debut(r, told):
    t = r.told
    debuts = [
        (who, rank, new, old)
        for old, new in t.steps
        for who, rank in t.ranks(new).items()
        if t.career(who)[0] > old
    ]
    assert told.tells([debut for debut in debuts if debut[1] == min(d[1] for d in debuts)])


@claim(
    "Most often in <top>: {people}, (?:each )?in {n} of {n} snapshots"
    "(, not counting those that add few films)?"
)
def most_often(r, people, times, count, has_sparse):
    t = r.told
    sparse = {new for old, new in t.steps if all(map(t.is_sparse, range(old + 1, new + 1)))}
    counts = Counter(who for year in {*t.years} - sparse for who in t.top(year))
    assert (times, count) == (max(counts.values()), len(t.years) - len(sparse))
    assert bool(has_sparse) == bool(sparse)
    assert people.tells([who for who in counts if counts[who] == times])


# Who led, and why


def _people_in(cell):
    """Those whom a cell lists, whatever stands in brackets after them."""
    return SLOTS["people"][1](re.sub(r" \(.*?\)", "", cell))


@table(r"Years\|First place(?:\|Rank before)?(?:\|Firmness)?(?:\|Best of the living at its end)?")
def first_place(r, header, row):
    t, cells = r.told, defaultdict(str, zip(header, row, strict=True))
    first, last = SLOTS["span"][1](row[0])
    assert row[0].endswith("†") == t.is_cut_short(first, last)
    before, after = dict(map(reversed, t.steps)).get(first), dict(t.steps).get(last)
    for year in t.years[t.years.index(first) : t.years.index(last) + 1]:
        assert _people_in(row[1]).tells(t.leaders(year))
    assert all(t.leaders(year) != t.leaders(first) for year in (before, after) if year)
    for who, died in re.findall(r"Actor (\d+)(?: \(died (\d+)\))?", row[1]):
        assert int(died or 0) == (t.died_before(int(who), last) or 0)
    living, rank = t.best_living(last)
    assert _people_in(cells["Best of the living at its end"]).tells(living)
    assert not living or row[-1].endswith(f"({_nth(t, rank)})")
    [who, *tied] = t.leaders(first)
    if tied:
        assert not cells["Firmness"]
    else:
        assert _is_share(*numbers(cells["Firmness"]), t.first_share(last, TRIALS))
    if tied or before is None:
        assert not cells["Rank before"]
    elif rank := t.ranks(before).get(who):
        assert cells["Rank before"] == _nth(t, rank)
    else:
        unseen = f"no {t.terms()['film']} here yet"
        assert cells["Rank before"] == (unseen if t.career(who)[0] > before else "unranked")


@claim(
    "The snapshots are unevenly spaced, so a long reign may hide other leaders",
    "This command reports on an even series",
)
def uneven(r):
    assert len({new - old for old, new in r.truth.steps}) > 1


def _weightiest(r, who, year, title):
    """The film, which must be one whose loss is greatest in the first year that they led."""
    t, (film, made) = r.truth, title
    assert year == min(year for year in t.years if who in t.leaders(year))
    losses = t.losses(who, year)
    assert (losses[film], made) == (max(losses.values()), t.world.years[film])
    return film


def _leads_to(r, who, year, film, people):
    """They must be met in no other film, and those who are named must have the most films."""
    t = r.truth
    sole = t.graph(year)[who] - t.graph_without(who, year, film)[who]
    assert people.tells(sole)
    films = {other: len(t.films_of(other, year)) for other in sole}
    assert [films[other] for other in people.named] == sorted(films.values(), reverse=True)[:3]


@claim(
    "Without {title}, {n} (?:<actor>|<actors>) would have been farther from {who} in {year}, or "
    "out of reach"
)
def without_the_film(r, title, farther, who, year):
    r.about["case"] = case = who, year, _weightiest(r, who, year, title)
    assert farther == r.truth.farther(*case) > 0


@claim("In these credits it is {who}’s only film with {people}")
def only_film(r, who, people):
    assert who == r.about["case"][0]
    _leads_to(r, *r.about["case"], people)


@claim(
    "Without their one film, (?:each|{n}) of the {n} leaders below would have scored less than "
    "second place did"
)
def decisive(r, count, leaders):
    t, text = r.truth, (r.folder / "report.md").read_text("utf-8").partition("## Why they")[2]
    rows = re.findall(r"(?m)^\| \[?Actor (\d+)\S* \| (\d{4}) ", text.partition("\n## ")[0])
    margins = [
        max(t.losses(who, year).values()) - t.score(who, year) + t.score_at(2, year)
        for who, year in (map(int, row) for row in rows)
        if 2 in t.ranks(year).values()
    ]
    assert (count or leaders, leaders) == (sum(margin > 0 for margin in margins), len(rows))


@table(
    r"Leader\|Year\|The film that mattered most\|<co-stars> linked only by it\|"
    "People it brings closer"
)
def reasons(r, header, row):
    who, year = numbers(f"{row[0]} {row[1]}")
    if row[2] == "No one film":
        assert not any(r.truth.losses(who, year).values())
        return
    film = _weightiest(r, who, year, numbers(row[2]))
    _leads_to(r, who, year, film, _people_in(row[3]))
    assert numbers(row[4]) == (r.truth.farther(who, year, film),)


# The network


def _links(r):
    """Those who are drawn, and the number of films that each pair of them shared, if any."""
    t, year = r.told, r.told.years[-1]
    labels = [
        numbers(text) for text in texts(r.folder / "network.svg") if re.match(r"\d+\. ", text)
    ]
    assert all(t.ranks(year)[who] == rank for rank, who in labels)
    drawn = [who for _, who in labels]
    assert all(rank >= max(labels)[0] for who, rank in t.ranks(year).items() if who not in drawn)
    films = {who: {*t.films_of(who, year)} for who in drawn}
    return drawn, [n for a, b in combinations(drawn, 2) if (n := len(films[a] & films[b]))]


@claim("The first {n} in <headline>, and their links")
def network(r, first):
    assert (first, len(_links(r)[1]) <= 20) == (len(_links(r)[0]), True)


@claim("A line joins two who shared a film here, and the numbers are ranks")
def lines(r):
    drawing = (r.folder / "network.svg").read_text("utf-8")
    curves = "".join(re.findall(r'd="([^"]*)" class="edge w', drawing))
    assert curves.count("M") == len(_links(r)[1]) > 0


@claim("Lines are thicker for 2 shared films or more, and again for 5")
def thick_lines(r):
    drawing = (r.folder / "network.svg").read_text("utf-8")
    drawn = {w: d.count("M") for d, w in re.findall(r'd="([^"]*)" class="edge w(\d)', drawing)}
    assert drawn == Counter(str((films >= 2) + (films >= 5)) for films in _links(r)[1])


@claim("None of them shared a film here with another")
def no_lines(r):
    assert not _links(r)[1]


# The chart of the leaders


def _ever_led(t):
    return Counter(who for year in t.years for who in t.leaders(year))


def _next_best(r, drawn, left_out):
    """Nobody who is left out may be better. Notes how many of them tie with the last."""
    ranks = r.truth.ranks(r.truth.years[-1])
    last = max(ranks[who] for who in drawn)
    assert all(ranks[who] >= last for who in left_out)
    r.about["tied"] = sum(ranks[who] == last for who in left_out)


@claim("The most central in <last>")
def bars(r):
    _next_best(r, r.drawn(), r.truth.ranks(r.truth.years[-1]).keys() - r.drawn())


@claim("Everyone who led(, then the next best of <last>)?")
def everyone_who_led(r, then):
    t, drawn = r.truth, r.drawn()
    led = _ever_led(t)
    assert {*drawn[: len(led)]} == {*led}
    assert bool(then) == (len(drawn) > len(led))
    if then:
        _next_best(r, drawn[len(led) :], t.ranks(t.years[-1]).keys() - drawn)


@claim("{n} more ties? with the last")
def more_tie(r, count):
    assert count == r.about["tied"]


@claim(
    "{n} of the {n} who led: the snapshots are cut into equal stretches, and each adds whoever "
    "else led most often in it"
)
def some_who_led(r, shown, count):
    t, drawn, added = r.truth, r.drawn(), 0
    assert (shown, count) == (len(drawn), len(_ever_led(t)))
    for part in range(24):
        years = t.years[len(t.years) * part // 24 : len(t.years) * (part + 1) // 24]
        if led := Counter(who for y in years for who in t.leaders(y) if who not in drawn[:added]):
            assert led[drawn[added]] == max(led.values())
            added += 1
    assert added == shown


# The rankings


_EXPLORED = "(?:in <deep>|among the first {n} names)"


@claim(
    f"To look up anyone who is named here or is {_EXPLORED}(?:, and follow them through the "
    "years)?, open report.html",
    f"With scripts on, you can look up anyone who is named here or is {_EXPLORED}",
)
def explored(r, first):
    t = r.truth
    is_cut = any(len(t.top(year, t.depth)) > t.depth for year in t.years)
    assert first == (t.depth if is_cut else None)


@claim("<top>(?:, snapshot by snapshot| in {year})")
def rankings_heading(r, year):
    assert year is None or r.truth.years == [year]


@claim("(?:Places 11 to {n}, )?{span}")
def folded_table(r, places, span):
    t = r.truth
    assert {*span} <= {*t.years}
    longest = max(len(t.ranks(year)) for year in t.years if span[0] <= year <= span[1])
    assert places in (None, min(longest, t.k))


def _mark(t, who, year):
    """How they moved since the snapshot before."""
    if year == t.years[0]:
        return ""
    before = t.years[t.years.index(year) - 1]
    old, new = t.ranks(before).get(who), t.ranks(year)[who]
    if old is None:
        return "debut" if t.career(who)[0] > before else "back"
    if old > t.depth:
        return "leap"
    return f"▲{old - new}" if old > new else f"▼{new - old}" if new > old else ""


def _stacked(cell):
    """The people in a cell that has one on each line."""
    return SLOTS["people"][1](re.sub(r" \(.*\)", "", cell).replace("\n", " and "))


@table(r"Place(?:\|\d+)+")
def rankings(r, header, row):
    t = r.truth
    for year, cell in zip(map(int, header[1:]), row[1:], strict=True):
        ranks = t.ranks(year)
        in_order = sorted(t.top(year), key=ranks.get)
        if row[0] == "Also tied":
            tied = _stacked(cell)
            assert len(tied.named) + tied.more == len(in_order[t.k :])
            assert all(ranks[who] == ranks[in_order[-1]] for who in tied.named)
        elif int(row[0]) > len(in_order):
            assert not cell
        else:
            who, rank = int(re.search(r"Actor (\d+)", cell)[1]), ranks[in_order[int(row[0]) - 1]]
            tie = f"={rank} " * (Counter(ranks.values())[rank] > 1)
            assert (ranks[who], cell) == (rank, f"{tie}Actor {who} {_mark(t, who, year)}".strip())


# Those who are followed


@claim("{people}")
def followed(r, people):
    assert people.tells(r.truth.followed)


_CAREER = "{who} is in (?:no <film> here|{n} <film>s? here, {period}), and "


def _career(r, who, films, period):
    """Their rank in each snapshot that ranks them."""
    t, made = r.truth, r.truth.career(who)
    assert (films, period) == ((len(made), (made[0], made[-1])) if made else (None, None))
    r.about["ranks"] = {year: t.ranks(year)[who] for year in t.years if who in t.ranks(year)}
    return r.about["ranks"]


@claim(_CAREER + "is not among the <ranked> of any of these snapshots")
def never_ranked(r, who, films, period):
    assert not _career(r, who, films, period)


@claim(_CAREER + "in {year} was {nth} of {n}")
def ranked_once(r, who, films, period, year, rank, count):
    assert len(_career(r, who, films, period)) == 1
    rank_in(r, year, rank, count)


@claim(_CAREER + "stood highest in {year}: {nth} of {n}")
def best_rank(r, who, films, period, year, rank, count):
    assert rank == min(_career(r, who, films, period).values())
    rank_in(r, year, rank, count)
    r.about["best"] = year


@claim("The rank was the same in {years}")
def same_rank(r, years):
    ranks, best = r.about["ranks"], r.about["best"]
    assert years.tells([year for year in ranks if year != best and ranks[year] == ranks[best]])


@claim("By {year} the rank was {nth} of {n}")
def rank_in(r, year, rank, count):
    assert (rank, count) == (r.about["ranks"][year], len(r.truth.ranks(year)))


@table(r"Year\|Rank\|Out of\|<measure>\|Films")
def one_career(r, header, row):
    t, (year, rank, count, films) = r.truth, numbers(" ".join([*row[:3], row[4]]))
    [who] = [who for who in t.followed if who in t.ranks(year)]
    assert (rank, count) == (t.ranks(year)[who], len(t.ranks(year)))
    assert films == len(t.films_of(who, year))
    assert shows(row[3], t.score(who, year))


@table(r"Year(?:\|Actor \d+)+\|Out of")
def several_careers(r, header, row):
    ranks = r.truth.ranks(int(row[0]))
    people = numbers(" ".join(header))
    assert row[1:] == [*(str(ranks.get(who, "")) for who in people), str(len(ranks))]


# Scores and sizes


@claim("<measure> at the top of the ranking")
def best_scores(r):
    """Each line ends in a label with its last value."""
    t, labels = r.told, texts(r.folder / "closeness.svg")
    ends = [label for label in labels if re.fullmatch(r"\d\.\d{4}", label)]
    for place in (1, min(t.k, len(t.ranks(t.years[-1])))):
        assert any(shows(end, t.score_at(place, t.years[-1])) for end in ends)


@claim("The size of each snapshot")
def sizes(r):
    t, year = r.truth, r.truth.years[-1]
    counts = len(t.graph(year)), len(t.films(year)), sum(map(len, t.graph(year).values())) // 2
    assert {f"{count:,}" for count in counts if count} <= {*texts(r.folder / "growth.svg")}


# The cost. The oracle knows ranks, and not how they were found. So the points are read from the
# report's own files, and fitted here.


@claim(
    "What the search costs",
    "The ratio in each year",
    "A full search from each of n <actors> reads about m × n arcs, where m is twice the pairs",
    "The performance ratio is the share that an exact search of one snapshot reads",
    "Our method, batched, reads a smaller graph, so only bfscut compares with Borassi, Crescenzi "
    "and Marino’s paper",
    "How many times fewer arcs a search reads than m × n",
    "Higher is cheaper",
    "Solid lines are power fits, and dashed ones inverse-linear fits",
    "Both scales are logarithmic",
)
def of_costs(r):
    """Definitions and keys."""


def _points(r, search):
    """Year, actors and performance ratio."""
    if "quoted" in search:
        return IMDB_POINTS
    rows = pl.read_csv(r.folder / "snapshots.csv").filter(pl.col("performance_ratio") > 0)
    rows = rows.filter(pl.format("{}, k = {}", "method", "k") == search, shared=False)
    return (
        rows.unique("actors", keep="first")
        .sort("year")["year", "actors", "performance_ratio"]
        .rows()
    )


def _fit(r, search):
    """The power fit, and the ends of its slope's interval."""
    _, sizes, ratios = np.array(_points(r, search)).T
    fit = stats.linregress(*np.log([sizes, ratios]))
    return fit, fit.slope + fit.stderr * stats.t.ppf([0.025, 0.975], len(sizes) - 2)


@claim(
    r"{search}: for n from {n} to {n}, the slope of ln ratio on ln n is {signed} \(95% interval "
    r"{signed} to {signed}\)"
)
def slope(r, search, least, most, *said):
    sizes, (fit, ends) = [actors for _, actors, _ in _points(r, search)], _fit(r, search)
    assert (least, most) == (min(sizes), max(sizes))
    assert said == pytest.approx([fit.slope, *ends], 1e-6, 0.0051)


@table(r"Year\|<actors>\|Pairs(?:\|Ratio: [^|]*)+")
def ratios(r, header, row):
    year, people, pairs = numbers(" ".join(row[:3]))
    graph = r.truth.graph(year)
    assert (people, 2 * pairs) == (len(graph), sum(map(len, graph.values())))
    for heading, cell in zip(header[3:], row[3:], strict=True):
        points = {year: ratio for year, _, ratio in _points(r, heading.removeprefix("Ratio: "))}
        assert float(cell.rstrip("%") or 0) == pytest.approx(100 * points.get(year, 0), 0.006)


@claim("To measure bfscut, which is slow if n is large:")
def no_bfscut(r):
    assert "bfscut" not in (r.folder / "snapshots.csv").read_text("utf-8")


# The source and the method


@claim("Source: “[^”]+”")
def figure_source(r):
    """The sentences that follow it are those of the method."""


@claim("(Dumps in IMDb’s format|A table of films), “[^”]+”, with {n} titles?")
def source(r, kind, titles):
    """No file here records its date."""
    assert ("table" in kind) == r.truth.is_table
    assert titles == len(r.truth.world.casts)


@claim("The filter keeps {n} films?, {n} (?:<actor>|<actors>) and {n} credits?")
def kept(r, films, people, credits):
    casts = r.truth.world.casts
    assert (films, people, credits) == (len(casts), len(set().union(*casts)), sum(map(len, casts)))


@claim(
    "The films? came out {period}(?:: at least half of them by {year}"
    "(?:, and at least 99% by {year})?)?"
)
def came_out(r, period, half, most):
    years = r.truth.world.years
    assert period == (min(years), max(years))
    for year, percent in ((half, 50), (most, 99)):
        assert not year or 100 * sum(made <= year for made in years) >= percent * len(years)


@claim("A film here has {x} <actors> on average, and at most {n}")
def cast_sizes(r, mean, most):
    sizes = list(map(len, r.truth.world.casts))
    assert shows(mean, Fraction(sum(sizes), len(sizes)))
    assert most == max(sizes)


@claim("It keeps cinema films and TV films, and credits as (actor or actress|director)")
def roles(r, kept):
    assert not r.truth.is_table
    assert (kept == "director") == (r.truth.source == "directors")


@claim(
    "Genres left out: Documentary, Game-Show, News, Reality-TV and Talk-Show",
    "Adult films are left out",
)
def default_filter(r):
    """All dumps are read with these rules. The tables have no columns for them."""
    assert not r.truth.is_table


@claim("Films with no year are left out")
def no_year(r):
    assert None not in r.truth.world.years


@claim(
    "The source knows (some )?people by name alone, so most namesakes cannot be told apart, and "
    "count as one"
)
def by_name_alone(r, some):
    assert r.truth.source == ("some names" if some else "names")


@claim(
    r"With imdb-centrality (\S+), these commands make this report again, from a folder that holds "
    "the source( and the lists that they name)?(, and the database that it is compared with)?"
)
def needed_to_reproduce(r, version, lists, other):
    assert version == ic.__version__
    assert bool(other) == bool(r.truth.against)
    assert bool(lists) == ("films" in r.truth.view or r.truth.world.file in r.truth.among)


@claim(
    r"Among the n in a snapshot, one who reaches r of them \(counting themselves\) at distances "
    r"that add up to f has (closeness) \(r − 1\)² / \(\(n − 1\) f\)",
    "Among the n in a snapshot, one’s (harmonic) closeness is the sum of 1 / distance over all the "
    "others within reach, divided by n − 1",
)
def formula(r, measure):
    assert measure == r.truth.view["measure"]


@claim("The rows are in (.*)")
def files(r, names):
    assert {*re.split(", | and ", names)} == {file.name for file in r.folder.glob("*.csv")}


@claim(
    r"Information courtesy of IMDb \(https://www.imdb.com\)",
    "Used with permission",
    "IMDb rebuilds its dumps every day, and other files give other rankings",
    "IMDb’s dumps keep at most three genres for each film",
    "A film that has more may have lost <genres>, and is then left out here",
)
def of_the_dumps(r):
    assert r.truth.source in ("dumps", "directors")


@claim(
    "Short casts",
    "IMDb’s current dumps list only a film’s top-billed actors, ten at most, where the paper had "
    "whole casts",
    "Short casts lengthen distances and leave out bit players, so rankings from them differ from "
    "the paper’s",
)
def of_the_dumps_actors(r):
    assert r.truth.source == "dumps"


@claim(
    "IMDb’s dumps list only a film’s principal credits, so many who worked on it are missing, and "
    "so are their links"
)
def of_the_dumps_crew(r):
    assert r.truth.source == "directors"


@claim("The data is invented", "Every name and title here is made up")
def invented(r):
    assert r.truth.source == "invented"


@claim(
    "Nothing was left out for its type, role or genre",
    "The table has no genres, so the genre filter could not be applied",
    "Read credits.csv [^.]*",
)
def of_a_table(r):
    assert r.truth.is_table
