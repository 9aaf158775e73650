-- One row is a step of a chain, from the `steps` (step, from_actor, film, to_actor) that a search found.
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
join people as tail on tail.actor = steps.from_actor
join films on films.film = steps.film
join people as head on head.actor = steps.to_actor
order by step;
