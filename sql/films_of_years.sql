-- One row is a film of the view from the years $first to $last.
select film, year from view_films where year between $first and $last order by film;
