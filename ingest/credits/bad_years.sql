-- One row is a part with cells that are no year: the first, the last, and how many films have one.
select
    part,
    min(position) filter (malformed_year is not null) as first,
    arg_min(malformed_year, position) as text,
    max(position) filter (malformed_year is not null) as last,
    count(distinct title_id) filter (malformed_year is not null) as bad,
    count(distinct title_id) as dated
from keyed_films
where coalesce(malformed_year, year::varchar) is not null
    and is_wanted_type(coalesce(type, 'movie'))
    and part in (select part from keyed_films where malformed_year is not null)
group by part
having bad > 0
order by part;
