-- One row is a line of the account: ids whose rows disagree.
with films as (
    select count(distinct year) as years, count(distinct title) as titles
    from keyed_rows
    where title_id is not null
    group by title_id
),

people as (
    select count(distinct name) as names from keyed_rows group by person_id
),

lines (item, outcome, count) as (
    select 'title ids', 'with several years: the earliest is used', count(*) from films where years > 1
    union all
    select 'title ids', 'with several titles: merged', count(*) from films where titles > 1
    union all
    select 'actor ids', 'with several names: merged', count(*) from people where names > 1
)

select * from lines where count > 0 order by item, outcome;
