-- One row is one of $actors, who all lie at $distance from someone.
select $distance::bigint as distance, id, name
from people
where actor in (select unnest($actors::integer[]))
order by actor;
