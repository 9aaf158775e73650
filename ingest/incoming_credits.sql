-- Stage `incoming_credits`: title_id, person_id, role. All are of titles that are kept.

insert into staged_credits
with roles as (
    select role, is_acting(role) as acting, lower(clean(role)) = 'actress' as actress
    from (select distinct role from incoming_credits)
)

select clean(title_id), clean(person_id), acting, actress
from incoming_credits
join roles on roles.role is not distinct from incoming_credits.role;

insert into seen_values
select distinct 'roles', lower(clean(role)) from incoming_credits where getvariable('checks_values');
