-- One row is one of the hundred people with most credits, or someone whose name may mean nobody.
with chosen as (
    (select id, credits from kept_people order by credits desc, id limit 100)
    union
    select id, credits from kept_people where id in ('NA', 'None', 'Null')
)

select
    row_number() over (order by credits desc, id) as rank,
    coalesce(name, id) as text,
    credits,
    id = text as is_anonymous
from chosen
join incoming_names using (id)
order by rank;
