-- One row is the scores of a year's sample, as far as it is known. Its first part is the shorter.
select year, flatten(list(scores order by len(scores))) as scores
from (select distinct on (year, len(scores)) * from samples where view = $view)
where list_contains($years::integer[], year)
group by year;
