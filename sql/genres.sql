-- One row is a genre that some film has.
select distinct unnest(genres) as genre from (select distinct genres from films) order by genre;
