-- One row is a stored place, with its rank.
select actor, year, rank, rank_exact from known_places;
