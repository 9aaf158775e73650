-- One row is a year in which the view has films.
select year, count(*) as films from view_films group by year order by year;
