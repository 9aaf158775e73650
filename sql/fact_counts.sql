-- The one row is the number of films, and of those whose votes and whose countries are known.
select count(*) as films, count(votes) as votes, count(countries) as countries from films;
