-- One row is a stored place of the view, of one of $actors in one of $years. A ranking outranks an
-- estimate. Queries read it as `known_places`.
select distinct on (actor, year) *
from (
    select *, true as rank_exact, rank as rank_low, rank as rank_high from rankings
    union all by name
    select * from places
)
where view = $view
    and actor in (select unnest($actors::integer[]))
    and list_contains($years::integer[], year)
order by actor, year, rank_exact desc
