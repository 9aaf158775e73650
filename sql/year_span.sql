-- The one row is the first year with a film, and the last one up to $today.
select min(year) as first_year, max(year) filter (year <= $today) as last_year from films;
