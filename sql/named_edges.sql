-- One row is a credit of snapshot $year, under the headings of a credits table.
select people.id as actor_id, name as actor, films.id as title_id, title, year
from credits
join films using (film)
join people using (actor)
where year <= $year
order by credits.film, credits.actor;
