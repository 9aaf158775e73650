-- One row is one of $actors.
select actor, id, name from people where actor in (select unnest($actors::integer[]));
