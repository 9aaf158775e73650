-- Format 4: what `ingest` stores. A change here needs a new version and a migration: see docs/database.md.

-- The one row marks the file as ours.
create table imdb_centrality (format_version integer not null);

-- The one row says where the data came from.
create table source (
    fingerprint varchar not null,  -- changes with the files, the filter or the reading options
    kind varchar not null,         -- 'dumps', 'legacy' or 'credits'
    name varchar not null,         -- of its folder or file
    invented boolean not null,
    filter varchar not null,       -- JSON
    options varchar not null,      -- JSON: the encoding and column headings that were given
    reader integer default 1,      -- rises when a release reads sources differently; 1 is release 1
    path varchar,                  -- the source as it was named to `ingest`; null from reader 1
    ratings varchar,               -- the SHA-256 of title.ratings, which is no part of the fingerprint
    generation varchar,            -- new each time that a source is loaded; null before format 4
    dropped varchar[]              -- a view's key, once for each time that its ranks were dropped
);

-- One row is a file that was read.
create table source_files (
    name varchar not null,
    bytes bigint not null,
    checksum varchar not null,  -- SHA-256
    dated date                  -- when the file was made, as far as can be told; null from reader 1
);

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
    name_key varchar not null,  -- see name_key.sql
    actress boolean,            -- has a kept credit as one; null if the source does not tell
    born integer,
    died integer
);

-- One row is a film with a credit. `film` counts from 0 by year, then id.
create table films (
    film integer not null,
    id varchar not null,
    title varchar not null,
    year integer not null,
    genres varchar[],    -- in lower case, sorted; null if the source gives it none
    votes bigint,        -- as counted when the source was made; null if it has no count
    countries varchar[],  -- as the source spells them, sorted; null if it gives none
    original_title varchar  -- IMDb's originalTitle; null if it is the same as the title, or unknown
);

-- One row is an actor in a film, once.
create table credits (film integer not null, actor integer not null);
