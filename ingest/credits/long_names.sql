-- The one row is the number of names, and of those that are far too long, with the longest hundred.
-- Those have six words or more, or forty letters in a row, outside any brackets.
with long_names as (
    select name from staged_names
    where case when strlen(name) > 20 then
        regexp_matches(regexp_replace(name, '\(.*?\)|\[.*?\]', '', 'g'), '(\S\S+\s+){5}\S\S|[A-Za-z]{40}')
    end
)

select
    (select count(name) from staged_names) as names,
    count(*) as long,
    list(name order by length(name) desc, name)[:100] as examples
from long_names;
