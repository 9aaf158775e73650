-- One row is a step of the chain that goes from each of $actors to the next, through $films.
with steps as (
    select
        generate_subscripts($films::integer[], 1) as step,
        unnest(($actors::integer[])[:-2]) as from_actor,
        unnest($films::integer[]) as film,
        unnest(($actors::integer[])[2:]) as to_actor
),

cast_list as (
    select actor, id, name from people where actor in (select unnest($actors::integer[]))
)

select
    step,
    tail.id as from_id,
    tail.name as from_name,
    films.id as film_id,
    films.title as film,
    films.year,
    head.id as to_id,
    head.name as to_name
from steps
join cast_list as tail on tail.actor = steps.from_actor
join films on films.film = steps.film
join cast_list as head on head.actor = steps.to_actor
order by step;
