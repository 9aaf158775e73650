-- One row is a film of the view, of any year. Queries read it as `view_films`.
select film, id, title, year from films where len($genres::varchar[]) = 0 or list_has_any(genres, $genres)
