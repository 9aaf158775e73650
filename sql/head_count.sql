-- The one row is the number of people.
select count(*) as people from people;
