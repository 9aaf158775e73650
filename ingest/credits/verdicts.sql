-- Sort the credits by their title's verdict. No title is staged twice.

create temp table judged_rows as
select row, title_id, coalesce(verdict, if(title_id is null, 'no id', 'unknown title')::verdict) as verdict
from keyed_films
left join staged_titles on staged_titles.id = title_id;

insert into dropped_credits
select verdict, count(*)
from keyed_people
join judged_rows using (row)
where verdict <> 'kept'
group by verdict;

create temp view incoming_credits as
select title_id, person_id, role from keyed_people join judged_rows using (row) where verdict = 'kept';
