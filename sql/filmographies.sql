-- One row is a credit of one of $actors in a film of the view.
select actor, year from credits_of_actors join view_films using (film);
