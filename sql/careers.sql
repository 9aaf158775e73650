-- One row is one of the best $most `candidates` (actor, distance), with their career.
-- The dumps do not say which films are famous, so `known_for` takes those with the busiest casts.
with chosen as (
    select actor, distance, count(*) as films
    from credits
    join candidates using (actor)
    group by actor, distance
    order by distance, films desc, actor
    limit $most
),

roles as (
    select actor, film from credits where actor in (select actor from chosen)
),

casts as (
    select actor, film from credits where film in (select film from roles)
),

workloads as (
    select actor, count(*) as films from credits where actor in (select actor from casts) group by actor
),

fame as (
    select film, sum(films) as fame from casts join workloads using (actor) group by film
),

filmographies as (
    select
        actor,
        min(year) as first_year,
        max(year) as last_year,
        array_to_string(list(title || ' (' || year || ')' order by fame desc, film)[:3], '; ') as known_for
    from roles
    join fame using (film)
    join films using (film)
    group by actor
)

select actor, distance, id, name, films, first_year, last_year, known_for
from chosen
join filmographies using (actor)
join people using (actor)
order by distance, films desc, actor;
