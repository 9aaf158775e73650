-- One row is an actor in the top $k of one of $years; with $ties, also one who ties with the last.
with best as (
    select *
    from rankings
    where list_contains($years, year) and rank <= $k
    qualify $ties or row_number() over (partition by year order by rank, actor) <= $k
)

select
    year,
    rank,
    id,
    name,
    closeness(reach, farness, actors) as closeness,
    mean_distance(reach, farness) as mean_distance,
    reach,
    farness
from best
join people using (actor)
join snapshots using (year)
order by year, rank, actor;
