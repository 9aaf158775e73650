-- One row is one of the $most people likeliest to be meant by $key, which is nobody's name. It is
-- held against each name as typed and with its words $turned round; a single word, against the
-- surname too. The fewest slips of the pen come first, but ten times the films make up for one.
-- Those $fitted by parts of their name count as one and a half.
with spellings as (
    select
        actor,
        name_key,
        case when contains($key, ' ') then name_key else split_part(name_key, ' ', -1) end as other
    from people
),

alike as (
    select
        actor,
        least(damerau_levenshtein(name_key, $key), damerau_levenshtein(other, $turned)) as slips
    from spellings
    where jaro_winkler_similarity(name_key, $key, 0.8) >= 0.84
        or jaro_winkler_similarity(other, $turned, 0.8) >= 0.84
    union all
    select unnest($fitted::integer[]), 1.5
)

select actor
from (select actor, min(slips) as slips from alike group by actor)
join credits using (actor)
group by actor, slips
order by slips - log10(count(*)), actor
limit $most;
