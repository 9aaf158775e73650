-- One row is a stored search of one of $years, with how deep it went.
select year, method, k, depth from searches where view = $view and list_contains($years, year) order by all;
