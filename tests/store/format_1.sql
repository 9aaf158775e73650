-- A small invented database in format version 1. Frozen: every later release must open it.

create table credits(film integer not null, actor integer not null);
insert into credits values
    (0, 0),
    (0, 1),
    (0, 5),
    (1, 0),
    (1, 2),
    (2, 2),
    (2, 4),
    (3, 3);

create table films(film integer not null, id varchar not null, title varchar not null, "year" integer not null);
insert into films values
    (0, 'tt0000001', 'The Salt Road', 1950),
    (1, 'tt0000002', 'Tea, Then Ruin', 1955),
    (2, 'tt0000003', 'The "Last" Café', 1961),
    (3, 'tt0000004', 'Alone', 1961);

create table imdb_centrality(format_version integer not null);
insert into imdb_centrality values
    (1);

create table people(actor integer not null, id varchar not null, "name" varchar not null, name_key varchar not null);
insert into people values
    (0, 'nm0000001', 'Anton Brisk', 'anton brisk'),
    (1, 'nm0000002', 'Marsh, Odile', 'odile marsh'),
    (2, 'nm0000003', 'NA', 'na'),
    (3, 'nm0000004', 'Pim Lark', 'pim lark'),
    (4, 'nm0000005', 'Renée O’Vale', 'renee ovale'),
    (5, 'nm0000006', 'Zoë Quill', 'zoe quill');

create table places("year" integer, actor integer, reach integer not null, farness bigint not null, rank integer not null, rank_exact boolean not null, rank_low integer not null, rank_high integer not null, primary key("year", actor));
insert into places values
    (1961, 4, 5, 9, 5, true, 5, 5);

create table rankings("year" integer not null, rank integer not null, actor integer not null, reach integer not null, farness bigint not null);
insert into rankings values
    (1955, 1, 0, 4, 3),
    (1955, 2, 1, 4, 4),
    (1955, 2, 5, 4, 4);

create table searches("year" integer, "method" varchar, k bigint, arcs_visited bigint not null, build_seconds double not null, search_seconds double not null, primary key("year", "method", k));
insert into searches values
    (1955, 'batched', 2, 656, 0.02, 0.003);

create table snapshots("year" integer primary key, actors bigint not null, films bigint not null, credits bigint not null, pairs bigint not null);
insert into snapshots values
    (1955, 4, 2, 5, 4),
    (1961, 6, 4, 8, 5);

create table "source"(fingerprint varchar not null, kind varchar not null, "name" varchar not null, invented boolean not null, "filter" varchar not null, "options" varchar not null);
insert into source values
    ('55d618bfe5f7b89b9c88ff246e6b661a548592ed2dc7256d9672f9ad69087e79', 'dumps', 'dump', true, '{"types": ["movie", "tvMovie"], "genres": [], "exclude_genres": ["Documentary", "Game-Show", "News", "Reality-TV", "Talk-Show"], "roles": ["actor", "actress"], "adult": false}', '{"encoding": null, "columns": {}, "invented": true}');

create table source_counts("position" integer not null, item varchar not null, outcome varchar not null, count bigint not null);
insert into source_counts values
    (0, 'titles', 'read', 5),
    (1, 'titles', 'dropped: excluded genre', 1),
    (2, 'titles', 'kept', 4),
    (3, 'credits', 'read', 10),
    (4, 'credits', 'dropped: excluded genre', 2),
    (5, 'credits', 'kept', 8),
    (6, 'actors', 'kept', 6);

create table source_files("name" varchar not null, bytes bigint not null, checksum varchar not null);
insert into source_files values
    ('title.basics.tsv.gz', 243, '379476a48238efaf1faa0e37e6e5f76588d708a3bdecfa9ca88a5165890c09dc'),
    ('title.principals.tsv.gz', 131, '1e7a4d512e27e5943dc8052be146ce9b552c959edd95aaa0da564e45e37114b3'),
    ('name.basics.tsv.gz', 183, 'f70af7c2fe3c1a07131251d28bf2fb7bc3464158406070f4c0f3211a08b5fe53');

create table source_notes("position" integer not null, note varchar not null);

create table unfinished_costs("year" integer not null, arcs_visited bigint not null, search_seconds double not null);
insert into unfinished_costs values
    (1961, 16, 0.001);

create table unfinished_scores("year" integer not null, actor integer not null, reach integer not null, farness bigint not null);
insert into unfinished_scores values
    (1961, 0, 5, 5);
