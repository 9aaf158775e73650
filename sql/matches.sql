-- One row is a person whom $text may mean, with how well: 0 by id, 1 by name, 2 by the name's words
-- in another order, 3 by parts of it.
with keyed as (
    select actor, id, name_key from people
    where id = $text or (contains(name_key, $longest_word) and $key <> '')
)

select
    actor,
    case
        when id = $text then 0
        when name_key = $key then 1
        when list_sort(string_split(name_key, ' ')) = list_sort(string_split($key, ' ')) then 2
        when list_bool_and([contains(name_key, word) for word in string_split($key, ' ')]) then 3
    end as distance
from keyed
where distance <= $loosest;
