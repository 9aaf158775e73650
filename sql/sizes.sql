-- One row is the size of a year of the view, with how many of its best are stored.
with listed as (
    select year, count(*) as listed from rankings where view = $view group by year
)

select year, actors, ranked, films, credits, pairs, coalesce(listed, 0) as listed
from snapshots
left join listed using (year)
where view = $view
order by year;
