-- One row is how deep one method has ranked one year. A whole ranking answers any k.
select year, method, case when max(k) >= any_value(ranked) then 2147483647 else max(k) end as depth
from searches
join snapshots using (view, year)
where view = $view
group by year, method
order by year, method;
