-- One row is an entry of the title of one of `runs` (run, title_id), each some credits in a row.
select run, enum_code(verdict) as verdict
from runs
join staged_titles on staged_titles.id = clean(runs.title_id)
union all
select run, enum_code('type'::verdict)
from runs
join other_titles on other_titles.number = imdb_number(clean(runs.title_id), 'tt')
union all
select run, enum_code('no id'::verdict) from runs where clean(title_id) is null;
