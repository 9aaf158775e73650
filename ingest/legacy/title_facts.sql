-- One row is a title key with all its genres.
create temp table key_genres as
select clean(key) as key, string_agg(genre, ',') as genres from legacy_genres group by all;

-- One row is an episode's key with its own year.
create temp table key_years as
select clean(key) as key, min(year_of(year)) as year
from legacy_years
where suffix(key, '}')
group by all;

drop table legacy_genres;
drop table legacy_years;
