-- Store the people and films that have a credit, and those credits, each once.

insert into people
with one_name_each as (
    select actor, min(name) as name from staged_names group by actor
),

named as (
    select actor, id, coalesce(name, id) as name
    from kept_people
    left join one_name_each using (actor)
)

select actor, id, name, name_key(name) from named order by actor;

-- Where the repeated rows of a title disagree, the earliest year wins.
insert into films
with one_row_each as (
    select distinct on (id) id, title, year
    from kept_titles
    where id in (select title_id from staged_credits where acting and person_id is not null)
    order by id, year, title
)

select row_number() over (order by year, id_number(id) nulls last, id) - 1 as film, id, title, year
from one_row_each
order by film;

insert into credits
select distinct films.film, kept_people.actor
from staged_credits
join films on films.id = staged_credits.title_id
join kept_people on kept_people.id = staged_credits.person_id
where acting
order by films.film, kept_people.actor;
