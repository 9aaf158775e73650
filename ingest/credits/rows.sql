-- What film tables hold, as text. Columns that a table lacks stay null.

-- One row tells of a film, at a `position` in a `part`. It is `listed` if that part has years.
create temp table film_rows (
    row bigint, part integer, position bigint, listed boolean,
    title_id varchar, label varchar, title varchar, year varchar, genres varchar, type varchar, adult varchar,
    votes varchar, countries varchar
);

-- One row tells of a person. It is a credit if it has the `row` of a film.
create temp table person_rows (
    row bigint, actor_id varchar, actor varchar, role varchar, born varchar, died varchar
);
