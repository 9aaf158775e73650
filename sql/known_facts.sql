-- The one row says which of the facts that views need the database holds for anyone.
select
    (select count(actress) > 0 from people) as actresses,
    (select count(born) + count(died) > 0 from people) as living;
