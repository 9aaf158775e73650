-- One row is one of $films.
select film, id, title, year from films where film in (select unnest($films::integer[]));
