-- The one row describes the films that were kept: when they were made, and how long their casts are.
with casts as (
    select film, count(*) as size from credits group by film
)

select
    min(year) as first_year,
    max(year) as last_year,
    quantile_disc(year, 0.5) as median_year,
    quantile_disc(year, 0.99) as late_year,
    avg(size) as mean_cast,
    max(size) as largest_cast
from films
join casts using (film);
