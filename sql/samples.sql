-- One row is the stratified sample of one of $years, with as many of its scores as are known.
select distinct on (year) year, widths, actors, scores
from samples
where view = $view and list_contains($years::integer[], year) and widths is not null
order by year, len(scores) desc;
