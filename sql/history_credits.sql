-- One row is a credit in one of the view's films $low to $high. Films are numbered by year.
select film, actor
from credits
where film between $low and $high
    and (len($genres::varchar[]) = 0 or film in (select film from view_films));
