-- One row is a proved rank of one of $actors.
select actor, year, rank from standings where view = $view and actor in (select unnest($actors::integer[]));
