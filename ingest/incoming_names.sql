-- Stage `incoming_names`: id, name, born, died.
insert into staged_names
select actor, clean(name), year_of(born), year_of(died)
from incoming_names
join kept_people on kept_people.id = clean(incoming_names.id);
