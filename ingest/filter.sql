-- The filter, for every kind of source. The variables hold its lists, in lower case.

-- The first test that a title fails, or 'kept' if it passes them all.
-- A source without types gives null for the type, and a title with no genre is not excluded.
create temp macro title_verdict(id, type, adult, genres, year) as case
    when id is null then 'no id'
    when contains(id, '{{SUSPENDED}}') then 'suspended'
    when not list_contains(getvariable('types'), lower(type)) then 'type'
    when adult and not getvariable('adult') then 'adult'
    when list_has_any(genre_list(genres), getvariable('exclude_genres')) then 'excluded genre'
    when len(getvariable('genres')) > 0
        and not coalesce(list_has_any(genre_list(genres), getvariable('genres')), false)
        then 'not a wanted genre'
    when year is null then 'no year'
    else 'kept'
end;

-- A source without roles gives null, and all its credits are acting.
create temp macro is_acting(role) as role is null or list_contains(getvariable('roles'), role);
