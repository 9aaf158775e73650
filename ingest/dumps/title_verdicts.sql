-- One row is a listing of a title whose id is as IMDb writes them, for the sieve.
select imdb_number(id, 'tt') as number, enum_code(verdict) as verdict
from staged_titles
where number is not null
union all
select number, enum_code('type'::verdict) from other_titles;
