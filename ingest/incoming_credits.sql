-- Stage `incoming_credits`: title_id, person_id, role. All are of titles that are kept.
insert into staged_credits
with tidy as (
    select
        clean(title_id) as title_id,
        clean(person_id) as person_id,
        case when getvariable('has_types') then coalesce(lower(clean(role)), '') end as role
    from incoming_credits
)

select title_id, person_id, is_acting(role), case when getvariable('checks_values') then role end
from tidy;
