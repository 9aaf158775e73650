-- One row is one of `runs` (run, title_id), which are each some credits in a row. It has the number in
-- the tidied id, and the verdict on any staged title of that id.
select
    run,
    imdb_number(clean(title_id), 'tt') as number,
    enum_code(if(clean(title_id) is null, 'no id', coalesce(min(verdict), 'unknown title'))::verdict) as verdict
from runs
left join staged_titles on staged_titles.id = clean(title_id)
group by run, title_id;
