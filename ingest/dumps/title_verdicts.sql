-- One row is a staged entry of a title whose id is as IMDb writes them.
select imdb_number(id, 'tt') as number, enum_code(verdict) as verdict from staged_titles where number is not null;
