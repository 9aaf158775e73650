-- One row is a person, with what all their rows say. Most have rows that agree, and need no merging.
create temp table incoming_names as
with statements as materialized (
    select
        person_id as id,
        name,
        spelling,
        case when regexp_matches(born, '\d{4}') then born end as born,
        case when regexp_matches(died, '\d{4}') then died end as died
    from (select distinct person_id, name, spelling, born, died from keyed_people where person_id is not null)
),

disputed as materialized (select id from statements group by id having count(*) > 1)

select id, name, born, died, false as names_differ
from statements
anti join disputed using (id)
union all
select id, min(name), min(born), min(died), min(coalesce(spelling, name)) <> max(coalesce(spelling, name))
from statements
semi join disputed using (id)
group by id;
