-- Adds each row of the relation `found` to the view's rankings, unless its actor and year are there.
insert into rankings by name
select $view as view, *
from found
anti join (select year, actor from rankings where view = $view) using (year, actor)
order by year, rank, actor;
