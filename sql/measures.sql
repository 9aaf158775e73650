-- The two measures that follow from an actor's reach and farness, among n actors.

create temp macro closeness(reach, farness, n) as case
    when reach = 1 then 0.0::double
    else (reach - 1)::double * (reach - 1) / ((n - 1)::double * farness)
end;

create temp macro mean_distance(reach, farness) as farness::double / nullif(reach - 1, 0);
