-- One row is one of the $entries whose title is much like that of a film of its year.
select distinct entry
from (select unnest($entries) as entry, lower(unnest($titles)) as typed, unnest($years) as year)
join films using (year)
where jaro_winkler_similarity(typed, lower(title), 0.93) > 0;
