-- One row is one of the hundred people with most credits, or someone whose name may mean nobody.
with counts as (
    select person_id as id, count(*) as credits from staged_credits where acting and id is not null group by id
),

chosen as (
    (from counts order by credits desc, id limit 100) union from counts where id in ('NA', 'None', 'Null')
)

select
    row_number() over (order by credits desc, id) as rank,
    coalesce(name, id) as text,
    credits,
    id = text as is_anonymous
from chosen
join incoming_names using (id)
order by rank;
