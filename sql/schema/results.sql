-- One row is the size of a snapshot that has been searched.
create table snapshots (
    year integer primary key,
    actors bigint not null,
    films bigint not null,
    credits bigint not null,
    pairs bigint not null
);

-- One row is a finished search and its cost.
create table searches (
    year integer,
    method varchar,
    k bigint,
    arcs_visited bigint not null,
    build_seconds double not null,
    search_seconds double not null,
    primary key (year, method, k)
);

-- One row is an actor whose rank is within the largest k searched for that year.
create table rankings (
    year integer not null,
    rank integer not null,
    actor integer not null,
    reach integer not null,
    farness bigint not null
);

-- One row is the place of an actor who was asked for by name.
create table places (
    year integer,
    actor integer,
    reach integer not null,
    farness bigint not null,
    rank integer not null,
    rank_exact boolean not null,
    rank_low integer not null,
    rank_high integer not null,
    primary key (year, actor)
);

-- One row is an actor already measured by a whole ranking that is not yet finished.
create table unfinished_scores (
    year integer not null,
    actor integer not null,
    reach integer not null,
    farness bigint not null
);

-- One row is the cost of one stored part of such a ranking.
create table unfinished_costs (
    year integer not null,
    arcs_visited bigint not null,
    search_seconds double not null
);
