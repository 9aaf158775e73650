-- One row is a title that `cast_lines` name, with all that its key and the other lists say of it.
create temp table incoming_titles as
with keys as (
    select
        clean(title_id) as key,
        2 * count(*) filter (role = 'self') > count(*) filter (role not like 'archive%') as as_themselves,
        bool_or(honoured) as honours
    from cast_lines
    group by all
),

without_episodes as (
    select
        key,
        -- An awards ceremony: its title says so; or most appear as themselves, and either one of
        -- them is up for a prize or the title has another word for one.
        suffix(key, '(TV)') and (
            regexp_matches(key, '(?i)\bawards\b')
            or as_themselves and (honours or regexp_matches(
                key, '(?i)\b(award|oscars|emmys|grammys|césars?|prémios?|prêmios?|premi(os?|s|ya))\b|verleihung|prisen\b'
            ))
        ) as ceremony,
        case
            when contains(key, ') {') and suffix(key, '}') then key[: strpos(key, ') {')]
            else key
        end as work
    from keys
),

parts as (
    select
        key,
        ceremony,
        work,
        regexp_extract(
            work, ' \((\d{4}|\?{4})[/IVXLCDM]*\)(?: \((TV|V|VG|mini)\))?$', ['year', 'kind']
        ) as suffixes
    from without_episodes
),

with_genres as (
    select
        parts.key,
        ceremony,
        work,
        suffixes.kind,
        coalesce(key_years.year::varchar, suffixes.year) as year,
        concat_ws(',', of_work.genres, of_episode.genres) as genres
    from parts
    left join key_genres as of_work on of_work.key = parts.work
    left join key_genres as of_episode on of_episode.key = parts.key
    left join key_years on key_years.key = parts.key
)

select
    key as id,
    regexp_replace(key, ' \((\d{4}|\?{4})[/IVXLCDM]*\)( \((TV|V|VG|mini)\))?($| (\{.*))', ' \5') as title,
    year,
    case
        when work like '"%" (%' and key <> work then 'tvEpisode'
        when kind = 'mini' then 'tvMiniSeries'
        when work like '"%" (%' then 'tvSeries'
        when ceremony then 'tvSpecial'
        when kind = 'VG' then 'videoGame'
        when kind = 'V' then 'video'
        when list_contains(genre_list(genres), 'short') then if(kind = 'TV', 'tvShort', 'short')
        else if(kind = 'TV', 'tvMovie', 'movie')
    end as type,
    genres,
    list_contains(genre_list(genres), 'adult')::varchar as adult
from with_genres;
