-- One row is one of the $actors, with three of their films. The dumps do not say which films are
-- famous, so these are the ones with the busiest casts.
with casts as (
    select actor, film from credits where film in (select film from credits_of_actors)
),

workloads as (
    select actor, count(*) as films from credits where actor in (select actor from casts) group by actor
),

fame as (
    select film, sum(films) as fame from casts join workloads using (actor) group by film
)

select
    actor,
    array_to_string(list(title || ' (' || year || ')' order by fame desc, film)[:3], '; ') as known_for
from credits_of_actors
join fame using (film)
join films using (film)
group by actor;
