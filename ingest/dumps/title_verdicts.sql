-- One row is an entry of a title whose id is as IMDb writes them, for films/prefilter.py.
select imdb_number(id, 'tt') as number, enum_code(verdict) as verdict
from staged_titles
where number is not null
union all
select number, enum_code('type'::verdict) from other_titles;
