-- One row is a part with cells that are no number of votes: the first, and how many films have one.
select part, min(position) as first, arg_min(malformed_votes, position) as text, count(distinct title_id) as bad
from keyed_films
where malformed_votes is not null
group by part
order by part;
