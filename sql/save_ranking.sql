-- Add the rows of `found` that lie below those already stored for $year. Every search gives the
-- same rows, and never splits a tie, so the stored ones are the start of any deeper ranking.
insert into rankings
select $year, rank, actor, reach, farness
from found
where rank > (select coalesce(max(rank), 0) from rankings where year = $year);
