-- Stage `incoming_titles`, whose columns are all text: id, title, year, type, genres, adult.

-- One row is a spelling of a type, so that each is judged once.
create or replace temp table types as
select type, is_wanted_type(type) as wanted from (select distinct type from incoming_titles);

-- Of episodes and the like, the id is all that is needed.
insert into staged_titles
select clean(id), 'type'
from incoming_titles
join types on types.type is not distinct from incoming_titles.type
where not wanted;

create or replace temp table judged_titles as
with genre_cells as (
    select cell, case when not is_missing(cell) then cell end as known, genre_verdict(known) as by_genre
    from (select distinct genres as cell from incoming_titles)
),

typed as (
    select
        clean(id) as id,
        title,
        year as year_text,
        year_of(year) as year,
        known as genres,
        by_genre,
        adult as adult_text,
        case
            when adult = '0' then false
            when not is_missing(adult) then try_cast(regexp_replace(clean(adult), '[.,]0+$', '') as boolean)
        end as adult
    from incoming_titles
    join types on types.type is not distinct from incoming_titles.type
    join genre_cells on cell is not distinct from incoming_titles.genres
    where wanted
)

select *, title_verdict(id, adult, by_genre, year)::verdict as verdict from typed;

insert into staged_titles select id, verdict from judged_titles;

insert into kept_titles
select id, coalesce(clean(title), id), year, genres from judged_titles where verdict = 'kept';

insert into malformed_cells
select 'year', year_text from judged_titles where year is null and not is_missing(year_text)
union
select 'adult', adult_text from judged_titles where adult is null and not is_missing(adult_text);

insert into seen_values
select 'types', lower(clean(type)) from types where getvariable('checks_values')
union
select 'genres', unnest(genre_list(genres)) from incoming_titles where getvariable('checks_values');
