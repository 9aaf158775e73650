-- One row is a credit, as every kind of source gives it.
select title_id, person_id, null::varchar as role from keyed_rows;
