-- Format version 1. A change here needs a new version and a migration: see docs/database.md.

-- The one row marks the file as ours.
create table imdb_centrality (format_version integer not null);

-- The one row says where the data came from.
create table source (
    fingerprint varchar not null,  -- changes with the files, the filter or the reading options
    kind varchar not null,         -- 'dumps', 'legacy' or 'credits'
    name varchar not null,         -- of its folder or file
    invented boolean not null,
    filter varchar not null,       -- JSON
    options varchar not null       -- JSON: the encoding and column headings that were given
);

-- One row is a file that was read.
create table source_files (name varchar not null, bytes bigint not null, checksum varchar not null);

-- One row is a line of the account that ingest gives of what it read, dropped and kept.
create table source_counts (
    position integer not null,
    item varchar not null,
    outcome varchar not null,
    count bigint not null
);

-- One row is a caveat that reading the source raised.
create table source_notes (position integer not null, note varchar not null);

-- One row is a person with a credit. `actor` counts from 0 in id order, and so breaks ties.
create table people (
    actor integer not null,
    id varchar not null,
    name varchar not null,
    name_key varchar not null  -- see name_key.sql
);

-- One row is a film with a credit. `film` counts from 0 by year, then id.
create table films (
    film integer not null,
    id varchar not null,
    title varchar not null,
    year integer not null
);

-- One row is an actor in a film, once.
create table credits (film integer not null, actor integer not null);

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
