-- One row is a credit of one of $actors. The range lets the scan skip rows before the join sees them.
select actor, film from credits
where actor between list_min($actors::integer[]) and list_max($actors::integer[])
    and actor in (select unnest($actors::integer[]))
