-- One row is a person whom the `line`th of $texts means, matched $by their name, the same words in
-- another order, or the same letters with other spaces. As $by is a constant, only one branch reads
-- `people`.
with wanted as (
    select line, name_key(text) as key
    from unnest($texts::varchar[]) with ordinality as typed (text, line)
),

reordered as (
    select actor, name_key from people
    where (len($texts) > 1 or contains(name_key, split_part(name_key($texts[1]), ' ', -1)))
        and strlen(name_key) in (select strlen(key) from wanted)
        and split_part(name_key, ' ', 1) in (select unnest(string_split(key, ' ')) from wanted)
)

select line, actor from wanted join people on name_key = key where $by = 'name' and key <> ''
union all
select line, actor from wanted
join reordered on list_sort(string_split(name_key, ' ')) = list_sort(string_split(key, ' '))
where $by = 'words' and key <> ''
union all
select line, actor from wanted
join people on replace(name_key, ' ', '') = replace(key, ' ', '')
where $by = 'letters' and key <> '';
