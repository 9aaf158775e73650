-- The one row is the number of films, and of those with two actors or more, and the names of a
-- thousand people who are alone in theirs.
with casts as materialized (
    select title_id, min(person_id) as id, min(person_id) <> max(person_id) as is_shared
    from staged_credits
    where person_id is not null
    group by title_id
),

alone as (
    select title_id, name from casts join incoming_names using (id) where not is_shared order by all limit 1000
)

select
    count(*) as films,
    count(*) filter (is_shared) as shared,
    (select coalesce(list(name order by title_id), []) from alone) as names
from casts;
