-- The one row, if any, is the film with this $id.
select
    film,
    title,
    year,
    array_to_string(genres, ', ') as genres,
    array_to_string(countries, ', ') as countries,
    votes
from films
where id = $id;
