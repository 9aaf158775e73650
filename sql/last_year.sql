-- The one row is the last year, up to $today, in which any film came out; null if none has yet.
select max(year) as year from films where year <= $today;
