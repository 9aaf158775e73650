-- One row is one of the $actors, with three of their films. These are the ones with most votes or,
-- where votes do not tell, the ones whose casts have the most credits.
with casts as (
    select actor, film from credits where film in (select film from credits_of_actors)
),

film_counts as (
    select actor, count(*) as films from credits where actor in (select actor from casts) group by actor
),

cast_credits as (
    select film, sum(films) as cast_credits from casts join film_counts using (actor) group by film
)

select
    actor,
    array_to_string(
        list(title || ' (' || year || ')' order by coalesce(votes, 0) desc, cast_credits desc, film)[:3], '; '
    ) as known_for
from credits_of_actors
join cast_credits using (film)
join films using (film)
group by actor;
