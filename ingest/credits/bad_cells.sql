-- One row is a field of a part with cells that cannot be read: the first, its text, the last, how many
-- films have one, and how many have any year.
with faults as (
    select 'year' as field, part, position, title_id, malformed_year as text from keyed_films
    where text is not null and is_wanted_type(coalesce(type, 'movie'))
    union all
    select 'votes', part, position, title_id, malformed_votes from keyed_films where malformed_votes is not null
)

select field, part, min(position), arg_min(text, position), max(position), count(distinct title_id) as bad, (
    select count(distinct title_id) from keyed_films as films
    where films.part = faults.part and coalesce(malformed_year, year::varchar) is not null
        and is_wanted_type(coalesce(type, 'movie'))
)
from faults
group by field, part
having bad > 0
order by field desc, part;
