-- One row is a film of the view, of any year. $film_set has a bit for each film, or is null for all.
select film, id, title, year from films where coalesce(get_bit($film_set::blob::bit, film), 1) = 1
