-- One row is a row of a credits table, as text.
create temp table credit_rows (
    actor varchar, title varchar, year varchar, actor_id varchar, title_id varchar, genres varchar
);
