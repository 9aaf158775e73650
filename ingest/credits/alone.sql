-- The one row says whether there are credits, yet no film has two actors.
select count(*) > 0 and not bool_or(differ) as alone
from (
    select min(person_id) <> max(person_id) as differ
    from staged_credits
    where acting and person_id is not null
    group by title_id
);
