-- One row is the stored place of $actor in one of $years. A ranking outranks an estimate.
with known as (
    select year, reach, farness, rank, true as rank_exact, rank as rank_low, rank as rank_high
    from rankings
    where actor = $actor
    union all by name
    select * exclude (actor) from places where actor = $actor
),

one_a_year as (
    select distinct on (year) * from known where list_contains($years, year) order by year, rank_exact desc
),

filmography as (
    select year from credits join films using (film) where actor = $actor
)

select
    year,
    rank,
    id,
    name,
    closeness(reach, farness, actors) as closeness,
    mean_distance(reach, farness) as mean_distance,
    reach,
    farness,
    (select count(*) from filmography where filmography.year <= one_a_year.year) as films,
    actors,
    rank_exact,
    rank_low,
    rank_high,
    100 * (actors - rank + 1)::double / actors as percentile,
    row_number() over (order by rank, year) = 1 as best
from one_a_year
join snapshots using (year)
cross join (select id, name from people where actor = $actor)
order by year;
