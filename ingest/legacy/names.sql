-- The lists have no ids: a name, with its numeral, is the person.
insert into staged_names (actor, name) select actor, id from kept_people;

-- An actress is one in every credit, also where she appears as herself.
update kept_people set actress = id in (select clean(person_id) from cast_lines where actress);
