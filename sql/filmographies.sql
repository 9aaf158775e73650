-- One row is a credit of one of $actors in a film of the view.
select actor, year from credits join view_films using (film) where actor in (select unnest($actors::integer[]));
