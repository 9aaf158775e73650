-- One row is someone of rank $k or better in one of $years.
select distinct actor, id, name
from named_rankings
where view = $view and list_contains($years, year) and rank <= $k
order by actor;
