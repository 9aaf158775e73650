-- Give the rows of film tables their ids, and gather them into titles and names.

-- One row tells of a film. Without an id, the title and year are the film.
create temp table keyed_films as
with typed as (
    select * replace (clean(title) as title), year_of(year) as number from film_rows
)

select
    row,
    part,
    position,
    listed,
    coalesce(
        case when not is_missing(title_id) or clean(title_id) = title then clean(title_id) end,
        clean(label),
        case when listed then title || ' (' || coalesce(number::varchar, '????') || ')' end
    ) as title_id,
    title,
    number as year,
    case when number is null and not is_missing(year) then year end as malformed_year,
    case when not is_missing(genres) then genres end as genres,
    type,
    try_cast(regexp_replace(clean(adult), '[.,]0+$', '') as boolean) as adult
from typed;

-- One row tells of a person. Without an id, the name is the actor.
create temp table keyed_people as
select row, coalesce(clean(actor_id), name) as person_id, name, role, born, died
from (select *, clean(actor) as name from person_rows);

drop table film_rows;
drop table person_rows;

-- Where the rows of a film disagree, it has the earliest of their years and all of their genres.
create temp table merged_films as
select
    title_id as id,
    min(title) as title,
    min(year) as year,
    string_agg(distinct genres, ',') as genres,
    coalesce(min(type) filter (is_wanted_type(type)), min(type), 'movie') as type,
    bool_or(adult) as adult,
    min(year) <> max(year) as years_differ,
    min(title) <> max(title) as titles_differ
from keyed_films
where title_id is not null
group by title_id
having bool_or(listed);

create temp view incoming_titles as
select
    id, title, year::varchar as year, type, genres,
    (adult or list_contains(genre_list(genres), 'adult'))::varchar as adult
from merged_films;

create temp table incoming_names as
select
    person_id as id,
    min(name) as name,
    min(born) filter (regexp_matches(born, '\d{4}')) as born,
    min(died) filter (regexp_matches(died, '\d{4}')) as died,
    min(name) <> max(name) as names_differ
from (select distinct person_id, name, born, died from keyed_people)
group by person_id;
