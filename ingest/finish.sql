-- Store the people and films that have a credit, and those credits, each once.

-- Trying a dictionary on ids and names, which hardly repeat, doubles the time of writing them.
set disabled_compression_methods = 'dictionary';

-- Of several names, the first in the alphabet wins.
insert into people (actor, id, name, name_key, actress, born, died)
with repeated as materialized (select actor from staged_names group by actor having count(*) > 1),

one_row_each as (
    from staged_names anti join repeated using (actor)
    union all
    from staged_names semi join repeated using (actor)
    qualify row_number() over (partition by actor order by name, born, died) = 1
),

named as (
    select actor, id, coalesce(name, id) as name, actress, born, died
    from kept_people
    left join one_row_each using (actor)
)

-- The first two cases are shortcuts for names of plain words, without accents and with the usual ones.
select
    actor,
    id,
    name,
    case
        when regexp_full_match(name, '[A-Za-z]+( [A-Za-z]+)*') then lower(name)
        when regexp_full_match(' ' || name, '(?i)( [a-zà-åç-ïñ-öù-ý]+)+') then strip_accents(lower(name))
        else name_key(name)
    end,
    actress,
    born,
    died
from named
order by actor;

-- Where the repeated rows of a title disagree, the earliest year wins, and it has all their genres
-- and the most of their votes.
insert into films (film, id, title, year, genres, votes, countries, original_title)
with one_row_each as (
    select id, arg_min(title, (year, title)) as title, min(year) as year, string_agg(genres, ',') as genres
    from kept_titles
    where id in (select title_id from staged_credits where person_id is not null)
    group by id
),

facts as (
    select id, max(votes) as votes, string_agg(countries, chr(31)) as countries, min(original_title) as original_title
    from staged_facts
    group by id
),

genre_lists as (
    select genres, nullif(list_sort(list_distinct(genre_list(genres))), []) as sorted
    from (select distinct genres from one_row_each)
)

select
    row_number() over (order by year, id_number(id) nulls last, id) - 1 as film,
    id,
    title,
    year,
    sorted,
    votes,
    list_sort(list_distinct(string_split(countries, chr(31)))),
    original_title
from one_row_each
left join facts using (id)
left join genre_lists using (genres)
order by film;

-- As one number, a credit is quicker to sort and to tell from its repeats.
insert into credits
with pairs as (
    select (films.film::bigint << 32) + kept_people.actor as pair
    from staged_credits
    join films on films.id = staged_credits.title_id
    join kept_people on kept_people.id = staged_credits.person_id
)

select pair >> 32 as film, pair & 4294967295 as actor
from pairs
qualify pair is distinct from lag(pair) over (order by pair)
order by pair;
