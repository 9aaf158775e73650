-- One row is a person whose name is like $key, as typed or with its words turned round. A single
-- word is also held against the surname.
with likenesses as (
    select
        actor,
        greatest(
            jaro_winkler_similarity(name_key, $key, 0.8),
            case
                when contains($key, ' ') then jaro_winkler_similarity(name_key, $turned, 0.8)
                else jaro_winkler_similarity(split_part(name_key, ' ', -1), $key, 0.8)
            end
        ) as likeness
    from people
)

select actor, round(1 - likeness, 2) as distance from likenesses where likeness >= 0.84;
