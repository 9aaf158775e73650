-- One row is the stored rank of one of $actors in one of $years.
select
    actor,
    year,
    rank,
    rank_low is null as is_exact,
    reach is not null and not provisional as is_final
from rankings
where view = $view
    and actor in (select unnest($actors::integer[]))
    and list_contains($years::integer[], year);
