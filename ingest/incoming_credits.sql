-- Stage `incoming_credits`: title_id, person_id, role. All are of titles that are kept.

-- One row is a spelling of a role, so that each is judged once.
create or replace temp table roles as
select *, is_acting(role) as acting, lower(clean(role)) = 'actress' as actress
from (select role, count(*) as copies from incoming_credits group by role);

insert into dropped_credits select 'role', copies from roles where not acting;

insert into staged_credits
select clean(title_id), clean(person_id), actress
from incoming_credits
join roles on roles.role is not distinct from incoming_credits.role
where acting;

insert into seen_values
select 'roles', lower(clean(role)) from roles where getvariable('checks_values');
