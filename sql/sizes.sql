-- One row is the size of a year of the view, with how deep its ranking is stored.
select * exclude (view) from snapshots where view = $view order by year;
