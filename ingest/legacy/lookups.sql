-- One row is a line of genres.list, or of movies.list.
create temp table legacy_genres (key varchar, genre varchar);
create temp table legacy_years (key varchar, year varchar);
