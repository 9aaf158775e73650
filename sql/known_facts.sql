-- The one row says which of the facts that views need the database holds for anyone, or any film.
select
    (select count(actress) > 0 from people) as actresses,
    (select count(born) + count(died) > 0 from people) as living,
    exists (from films where votes is not null) as votes,
    exists (from films where countries is not null) as countries;
