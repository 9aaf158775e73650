-- The lists have no ids: a name, with its numeral, is the person.
insert into staged_names select actor, id from kept_people;
