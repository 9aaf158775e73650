-- Format 3: what searches store. `view` is the view's options as the command line spells them, and
-- '' for the default one. `harmonic` is null unless that is the view's measure.

-- One row is the size of a view in one year.
create table snapshots (
    view varchar,
    year integer,
    actors bigint not null,
    ranked bigint not null,  -- how many of them the view ranks; 0 if it is empty
    films bigint not null,
    credits bigint not null,
    pairs bigint,            -- counted when the year is first ranked
    primary key (view, year)
);

-- One row is a ranking that was asked for, and the cost of its search.
create table searches (
    view varchar,
    year integer,
    method varchar,
    k bigint,
    arcs_visited bigint not null,
    build_seconds double not null,
    search_seconds double not null,
    shared boolean not null,  -- false only for the cost of this year alone, to the depth k
    primary key (view, year, method, k)
);

-- One row is an actor at the top of a ranking. A year's rows never skip anyone or split a tie.
create table rankings (
    view varchar not null,
    year integer not null,
    rank integer not null,
    actor integer not null,
    reach integer not null,
    farness bigint not null,
    harmonic double
);

-- One row is the place of an actor who was asked for by name.
create table places (
    view varchar,
    year integer,
    actor integer,
    reach integer not null,
    farness bigint not null,
    harmonic double,
    rank integer not null,
    rank_exact boolean not null,
    rank_low integer not null,
    rank_high integer not null,
    primary key (view, year, actor)
);

-- One row is a rank that was proved on the way to someone's place. Like `rankings`, from the top down.
create table standings (
    view varchar not null,
    year integer not null,
    rank integer not null,
    actor integer not null
);

-- One row is the scores of one of the two parts of the sample that estimates a year's low ranks.
create table samples (view varchar not null, year integer not null, scores double[] not null);

-- One row is an actor already measured by a whole ranking that is not yet finished.
create table unfinished_scores (
    view varchar not null,
    year integer not null,
    actor integer not null,
    reach integer not null,  -- from here on, see search/totals.py
    farness bigint not null,
    depth integer not null,
    whole bigint not null,
    parts bigint not null
);

-- One row is the cost of one stored part of such a ranking.
create table unfinished_costs (
    view varchar not null,
    year integer not null,
    arcs_visited bigint not null,
    search_seconds double not null
);

-- One row is the SHA-256 of a file that `export` wrote, and so may write over.
create table exports (checksum varchar not null);

-- One row is a row of `rankings`, as `top` prints it. DuckDB 1.x cannot read a stored `if(...)`.
create view named_rankings as
select
    view,
    year,
    rank,
    id,
    name,
    case
        when reach = 1 then 0
        else (reach - 1)::double * (reach - 1) / ((actors - 1)::double * farness)
    end as closeness,
    harmonic,
    farness::double / nullif(reach - 1, 0) as mean_distance,
    reach,
    farness,
    actor
from rankings
join people using (actor)
join snapshots using (view, year);
