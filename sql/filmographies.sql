-- One row is a credit of one of $actors in a film of the view.
select actor, year from roles join view_films using (film);
