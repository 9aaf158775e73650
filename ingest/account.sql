-- One row is a line of the account. For titles and for credits, read = dropped + kept.
with title_verdicts as (
    select verdict, count(*) as copies from staged_titles group by verdict
    union all
    select 'type'::verdict, getvariable('other_titles')
),

titles_seen as (
    select
        sum(copies) as titles,
        (select count(*) from kept_titles) as passing,
        (select count(distinct id) from kept_titles) as passing_once,
        (select count(*) from films) as films
    from title_verdicts
),

credits_seen as (
    select
        count(*) + (select coalesce(sum(copies), 0) from dropped_credits) as credit_rows,
        count(*) filter (person_id is null) as nobody,
        count(*) filter (person_id is not null) as acting_rows,
        (select count(*) from credits) as credits
    from staged_credits
),

people_seen as (
    select
        (select count(*) from people) as people,
        count(*) filter (names > 0) as named,
        sum(copies - 1) as repeated_names
    from (select count(name) as names, count(*) as copies from staged_names group by actor)
),

lines (position, item, outcome, count) as (
    select 1, 'titles', 'dropped: ' || verdict, sum(copies)
    from title_verdicts
    where verdict <> 'kept'
    group by verdict
    union all
    select
        case verdict when 'role' then 7 when 'billing' then 9 else 6 end,
        'credits',
        'dropped: ' || replace(verdict, 'no id', 'no title'),
        sum(copies)
    from dropped_credits
    group by verdict
    union all
    select unnest([
        (0, 'titles', 'read', titles),
        (2, 'titles', 'dropped: repeated', passing - passing_once),
        (3, 'titles', 'dropped: no actors', passing_once - films),
        (4, 'titles', 'kept', films),
        (5, 'credits', 'read', credit_rows),
        (8, 'credits', 'dropped: no actor', nobody),
        (9, 'credits', 'dropped: repeated', acting_rows - credits),
        (10, 'credits', 'kept', credits),
        (11, 'actors', 'kept', people),
        (12, 'actors', 'shown by id, having no name', people - named),
        (13, 'names', 'dropped: repeated', repeated_names)
    ], recursive := true)
    from titles_seen, credits_seen, people_seen
)

select item, outcome, count::bigint as count
from lines
where count > 0 or outcome = 'read'
order by position, outcome;
