-- The one row is the number of people and of films.
select (select count(*) from people) as people, (select count(*) from films) as films;
