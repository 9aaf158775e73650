-- One row is a person with a kept credit, numbered in id order. Their credits may repeat.
create temp table kept_people as
with acting_people as (
    select person_id as id, bool_or(actress) as actress, count(*) as credits
    from staged_credits
    where person_id is not null
    group by person_id
)

select (row_number() over (order by id_number(id) nulls last, id) - 1)::integer as actor, id, actress, credits
from acting_people;
