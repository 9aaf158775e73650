-- One row is a line of the account: ids whose rows disagree.
with lines (item, outcome, count) as (
    select 'title ids', 'with several years: the earliest is used', count(*) from merged_films where years_differ
    union all
    select 'title ids', 'with several titles: merged', count(*) from merged_films where titles_differ
    union all
    select 'actor ids', 'with several names: merged', count(*) from incoming_names where names_differ
)

select * from lines where count > 0 order by item, outcome;
