-- Give the rows of film tables their ids, and gather them into titles and names.

-- One row is an id, such as 0, that several people or films have because their own is not known.
-- The test for a digit from 2 to 9 spares nearly every id the slower cast.
create temp table blank_ids as
select 'actor_id' as field, trim(actor_id) as id from person_rows
where case when not regexp_matches(actor_id, '[2-9]') then try_cast(ltrim(actor_id, 'nm') as double) in (0, -1) end
group by all having count(distinct letters_of(actor)) > 1
union all
select 'title_id', trim(title_id) from film_rows
where try_cast(ltrim(title_id, 't') as double) in (0, -1)
group by all having count(distinct letters_of(title)) > 1;

update person_rows set actor_id = null from blank_ids where field = 'actor_id' and trim(actor_id) = id;
update film_rows set title_id = null from blank_ids where field = 'title_id' and trim(title_id) = id;

-- One row is a name or a title that differs from another only in its spaces, and so takes single ones.
create temp table respaced as
with cells as not materialized (
    select actor as cell from person_rows
    union all
    select title from film_rows
    union all
    select label from film_rows
),

odd as (
    select distinct spelling, regexp_replace(spelling, '\s+', ' ', 'g') as tidy
    from (select clean(cell) as spelling from cells where has_odd_spaces(cell))
    where tidy <> spelling
)

from odd semi join cells on clean(cell) = tidy
union
from odd qualify count(*) over (partition by tidy) > 1;

-- One row tells of a film. Without an id, the title and year are the film.
create temp table keyed_films as
with typed as (
    select
        films.* replace (coalesce(of_title.tidy, films.spelling) as title, coalesce(of_label.tidy, label) as label),
        year_of(year) as number,
        count_of(votes) as count
    from (select * replace (clean(label) as label), clean(title) as spelling from film_rows) as films
    left join respaced as of_title on of_title.spelling = films.spelling
    left join respaced as of_label on of_label.spelling = label
)

select
    row,
    part,
    position,
    listed,
    coalesce(
        case when not is_missing(title_id) or clean(title_id) = spelling then clean(title_id) end,
        label,
        case when listed then title || ' (' || coalesce(number::varchar, '????') || ')' end
    ) as title_id,
    title,
    spelling,
    number as year,
    case when number is null and not is_missing(year) then year end as malformed_year,
    case when not is_missing(genres) then genres end as genres,
    type,
    try_cast(regexp_replace(clean(adult), '[.,]0+$', '') as boolean) as adult,
    count as votes,
    case when count is null and not is_missing(typed.votes) then typed.votes end as malformed_votes,
    countries
from typed;

-- One row tells of a person. Without an id, the name is the actor. `spelling` is null if it is the name.
create temp table keyed_people as
select
    row,
    coalesce(tidy, spelling) as name,
    coalesce(id, name) as person_id,
    id is null as by_name,
    case when tidy is not null then spelling end as spelling,
    role,
    born,
    died
from (select *, clean(actor_id) as id, clean(actor) as spelling from person_rows)
left join respaced using (spelling);

drop table film_rows;
drop table person_rows;

-- Where the rows of a film disagree, it has the earliest of their years and all of their genres.
create temp table merged_films as
select
    title_id as id,
    min(title) as title,
    min(year) as year,
    string_agg(distinct genres, ',') as genres,
    coalesce(min(type) filter (is_wanted_type(type)), min(type), 'movie') as type,
    bool_or(adult) as adult,
    min(year) <> max(year) as years_differ,
    min(spelling) <> max(spelling) as titles_differ
from keyed_films
where title_id is not null
group by title_id
having bool_or(listed);

insert into staged_facts (id, votes, countries)
select title_id, votes, countries from keyed_films where votes is not null or countries is not null;

create temp view incoming_titles as
select
    id, title, year::varchar as year, type, genres,
    (adult or list_contains(genre_list(genres), 'adult'))::varchar as adult
from merged_films;
