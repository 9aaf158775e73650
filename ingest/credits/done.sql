-- Free the memory of the largest tables, which the later steps would otherwise spill to disk.
drop table keyed_people;
drop table keyed_films;
drop table merged_films;
drop table incoming_names;
