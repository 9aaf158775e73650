-- A table that calls everyone an actor does not tell who is an actress.
update kept_people set actress = null
where not actress and not exists (from kept_people where actress);
