-- Sets the results of format 2 aside. See migrated.sql.

alter table source add column ratings varchar;
alter table films add column votes bigint;
alter table films add column countries varchar[];

create temp table old_snapshots as from snapshots;
create temp table old_searches as from searches;
create temp table old_rankings as from rankings;
create temp table old_places as from places;
create temp table old_standings as from standings;
create temp table old_samples as from samples;
create temp table old_unfinished_scores as from unfinished_scores;
create temp table old_unfinished_costs as from unfinished_costs;
create temp table old_exports as from exports;

drop view if exists named_rankings;
drop table snapshots;
drop table searches;
drop table rankings;
drop table places;
drop table standings;
drop table samples;
drop table unfinished_scores;
drop table unfinished_costs;
drop table exports;
