-- Stage `original_titles`, which differ from the primary ones: id, original_title.
insert into staged_facts (id, original_title)
select id, original_title
from (select clean(id) as id, clean(original_title) as original_title from original_titles)
semi join kept_titles using (id);
