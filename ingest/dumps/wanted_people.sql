-- One row is a kept person whose id is as IMDb writes them, for films/prefilter.py.
select imdb_number(id, 'nm') as number, 0 as verdict from kept_people where number is not null;
