-- One row is one of the $actors, with their career.
with careers as (
    select actor, count(*) as films, min(year) as first_year, max(year) as last_year
    from credits_of_actors
    join films using (film)
    group by actor
)

select actor, id, name, films, first_year, last_year from careers join people using (actor);
