-- One row is a credit of the view in the years $first to $last, under a credits table's headings.
select people.id as actor_id, name as actor, view_films.id as title_id, title, year
from credits
join view_films using (film)
join people using (actor)
where year between $first and $last
order by credits.film, credits.actor;
