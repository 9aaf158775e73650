-- Drop all but the first people of each title. Someone with several credits in it has their best
-- billing. Those with no billing come last, and ties go by id.
create temp table billed_too_low as
select title_id, person_id
from staged_billing
group by title_id, person_id
qualify row_number() over (
    partition by title_id order by min(billing) nulls last, id_number(person_id) nulls last, person_id
) > getvariable('billed');

insert into dropped_credits
select 'billing', count(*) from staged_credits semi join billed_too_low using (title_id, person_id);

delete from staged_credits
using billed_too_low as low
where staged_credits.title_id = low.title_id and staged_credits.person_id = low.person_id;
