-- One row is a credit in one of the view's films $low to $high. Films are numbered by year.
-- Only one branch runs. The first has no join, and so keeps the stored order without a sort.
select film, actor from credits where film between $low and $high and len($genres::varchar[]) = 0
union all (
    select film, actor from credits
    where film between $low and $high and len($genres::varchar[]) > 0
        and film in (select film from view_films)
    order by film, actor
);
