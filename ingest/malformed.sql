-- The one row is the field and text of a title's value that cannot be read, if there is one.
select malformed[1], malformed[2] from staged_titles where malformed is not null order by id limit 1;
