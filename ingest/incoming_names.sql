-- Stage `incoming_names`: id, name.
insert into staged_names
select actor, clean(name)
from incoming_names
join kept_people on kept_people.id = clean(incoming_names.id);
