-- One row is a person with a kept credit, numbered in id order.
create temp table kept_people as
select (row_number() over (order by id_number(id) nulls last, id) - 1)::integer as actor, id
from (select distinct person_id as id from staged_credits where acting and person_id is not null);
