-- Stage `incoming_titles`, whose columns are all text: id, title, year, type, genres, adult.
insert into staged_titles
with typed as (
    select
        clean(id) as id,
        title,
        year as year_text,
        year_of(year) as year,
        case when getvariable('has_types') then coalesce(clean(type), '') end as type,
        genres,
        adult as adult_text,
        case
            when adult = '0' then false
            else coalesce(try_cast(clean(adult) as boolean), try_cast(adult as double) <> 0)
        end as adult
    from incoming_titles
),

judged as (
    select *, title_verdict(id, type, adult, genres, year)::verdict as verdict from typed
)

select
    id,
    case when verdict = 'kept' then coalesce(clean(title), id) end,
    year,
    verdict,
    case when getvariable('checks_values') then type end,
    case when getvariable('checks_values') then genres end,
    case
        when year is null and not is_missing(year_text) then ['year', year_text]
        when adult is null and not is_missing(adult_text) then ['adult', adult_text]
    end
from judged;
