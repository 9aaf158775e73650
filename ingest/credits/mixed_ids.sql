-- One row is a column of the credits in which some ids have several names, or titles and years: how
-- many ids it has, how many are like that, and the worst of them, with its count and three examples.
with spellings as (
    select 'actor_id' as field, person_id as id, letters_of(name) as key, min(name) as text
    from keyed_people
    where row is not null and name is not null
        and person_id in (select id from incoming_names where names_differ)
    group by all
    union all
    select 'title_id', title_id, letters_of(title), min(title || ' (' || year || ')')
    from keyed_films
    where part = 0 and title is not null and year is not null
        and title_id in (select id from merged_films where titles_differ and years_differ)
    group by all
),

mixed as (
    select field, id, count(*) as texts, list(text order by text)[:3] as examples
    from spellings
    group by field, id
    having texts > 1
)

select
    field,
    if(field = 'actor_id', (select count(*) from incoming_names), (select count(*) from merged_films)) as ids,
    count(*) over (partition by field) as mixed,
    id,
    texts,
    examples
from mixed
qualify row_number() over (partition by field order by texts desc, id) = 1
order by field;
