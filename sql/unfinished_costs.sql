-- The one row is what an unfinished whole ranking of $year has cost so far.
select coalesce(sum(arcs_visited), 0) as arcs, coalesce(sum(search_seconds), 0) as seconds
from unfinished_costs
where view = $view and year = $year;
