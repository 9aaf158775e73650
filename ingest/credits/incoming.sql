-- Split a credits table into titles, credits and names.

-- One row is a credit. Without ids, the name is the actor and the title and year are the film.
create temp table keyed_rows as
select
    coalesce(clean(actor_id), clean(actor)) as person_id,
    clean(actor) as name,
    coalesce(
        clean(title_id), clean(title) || ' (' || coalesce(year_of(year)::varchar, '????') || ')'
    ) as title_id,
    clean(title) as title,
    year_of(year) as year,
    case when year_of(year) is null and not is_missing(year) then year end as malformed_year,
    case when not is_missing(genres) then genres end as genres
from credit_rows;

-- Where the rows of a film disagree, it has the earliest of their years and all of their genres.
create temp view incoming_titles as
with merged as (
    select
        title_id as id,
        min(title) as title,
        coalesce(min(malformed_year), min(year)::varchar) as year,
        string_agg(distinct genres, ',') as genres
    from keyed_rows
    where title_id is not null
    group by title_id
)

select *, null::varchar as type, list_contains(genre_list(genres), 'adult')::varchar as adult
from merged;

create temp view incoming_names as
select person_id as id, min(name) as name, null::varchar as born, null::varchar as died
from keyed_rows group by person_id;
