-- One row is the stored place of one of $actors in one of $years. A snapshot holds $window years.
with filmographies as (
    select actor, year from roles join view_films using (film)
)

select
    year,
    rank,
    id,
    name,
    if(reach = 1, 0, (reach - 1)::double * (reach - 1) / ((actors - 1)::double * farness)) as closeness,
    harmonic,
    farness::double / nullif(reach - 1, 0) as mean_distance,
    reach,
    farness,
    (
        select count(*)
        from filmographies as made
        where made.actor = known_places.actor
            and made.year between known_places.year - $window + 1 and known_places.year
    ) as films,
    ranked as actors,
    rank_exact,
    rank_low,
    rank_high,
    100 * (ranked - rank + 1)::double / ranked as percentile,
    row_number() over (partition by actor order by rank, year) = 1 as best
from known_places
join snapshots using (view, year)
join (select actor, id, name from people where actor in (select unnest($actors::integer[]))) using (actor)
order by list_position($actors::integer[], actor), year;
