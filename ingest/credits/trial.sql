-- The one row, if any credit is kept, is their number, whether most films have several people, and the
-- first of the films that have, as an example.
with casts as (
    select title_id, list(distinct coalesce(name, person_id) order by coalesce(name, person_id)) as names
    from staged_credits
    join kept_people on kept_people.id = person_id
    left join staged_names using (actor)
    group by title_id
)

select
    (sum(len(names)) over ())::bigint as credits,
    avg((len(names) > 1)::integer) over () > 0.5 as has_casts,
    title,
    year,
    names
from casts
join kept_titles on kept_titles.id = title_id
order by len(names) = 1, year, title
limit 1;
