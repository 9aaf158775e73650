-- One row is one of $actors, with their years of life where the source has them.
select actor, born, died from people where actor in (select unnest($actors::integer[]));
