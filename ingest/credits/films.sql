-- Add what a table says of films.
insert into film_rows by name from films;
