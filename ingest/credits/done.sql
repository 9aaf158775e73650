-- A table that calls everyone an actor does not tell who is an actress.
update kept_people set actress = null where not actress and not exists (from kept_people where actress);

-- Free the memory of the largest tables, which the later steps would otherwise spill to disk.
drop table keyed_people;
drop table keyed_films;
drop table merged_films;
drop table incoming_names;
