-- Stage `incoming_credits`: title_id, person_id, role. All are of titles that are kept.

insert into staged_credits
select clean(title_id), clean(person_id), is_acting(role) from incoming_credits;

insert into seen_values
select distinct 'roles', lower(clean(role)) from incoming_credits where getvariable('checks_values');
