-- Give rows of people their `identities`: position, id, name.
update keyed_people
set
    person_id = identities.id,
    name = identities.name,
    spelling = case when keyed_people.name = identities.name then spelling end
from identities
where keyed_people.rowid = identities.position;
