-- The filter, for every kind of source. The variables hold its lists, in lower case.
-- In a table with no types all titles are films, and with no roles all credits are acting.

create temp macro is_wanted_type(type) as
    not getvariable('has_types') or coalesce(lower(clean(type)) in getvariable('types'), false);

create temp macro is_acting(role) as
    not getvariable('has_roles') or coalesce(lower(clean(role)) in getvariable('roles'), false);

-- Why a title is dropped for its genres, or null. No genre is no ground to exclude.
create temp macro genre_verdict(genres) as case
    when list_has_any(genre_list(genres), getvariable('exclude_genres')) then 'excluded genre'
    when len(getvariable('genres')) > 0
        and not coalesce(list_has_any(genre_list(genres), getvariable('genres')), false)
        then 'not a wanted genre'
end;

-- The first test that a title of a wanted type fails, or 'kept'.
create temp macro title_verdict(id, adult, by_genre, year) as case
    when id is null then 'no id'
    when contains(id, '{{SUSPENDED}}') then 'suspended'
    when adult and not getvariable('adult') then 'adult'
    when by_genre is not null then by_genre
    when year is null then 'no year'
    else 'kept'
end;
