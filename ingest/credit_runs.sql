-- Judge `credit_runs`, in which one row (run, title_id, copies) counts some credits of one title.
-- Nine credits in ten are of dropped titles, and need no more than this.

-- One row is a run whose title is known. A title that was listed twice is kept if either row is.
create or replace temp table judged_runs as
select run, any_value(copies) as copies, min(verdict) as verdict
from credit_runs
join staged_titles on staged_titles.id = clean(credit_runs.title_id)
group by run;

insert into dropped_credits
select verdict::varchar, sum(copies) from judged_runs where verdict <> 'kept' group by verdict
union all
select 'no title', sum(copies) from credit_runs where clean(title_id) is null
union all
select
    'unknown title',
    sum(copies) - (select coalesce(sum(copies), 0) from judged_runs)
from credit_runs
where clean(title_id) is not null;
