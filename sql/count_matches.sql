-- The one row is the number of people whose name contains each word of $key.
select count(*) as people
from people
where contains(name_key, $longest_word)
    and $key <> ''
    and list_bool_and([contains(name_key, word) for word in string_split($key, ' ')]);
