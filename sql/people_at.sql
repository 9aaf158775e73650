-- One row is one of the actors in `there`, who all lie at $distance from someone.
select $distance::bigint as distance, id, name from people join there using (actor) order by actor;
