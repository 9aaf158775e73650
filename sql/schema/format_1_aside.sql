-- The migration from format 1 is this, results.sql and format_1_back.sql, in one transaction.

alter table source add column reader integer default 1;
alter table source add column path varchar;
alter table source_files add column dated date;
alter table people add column actress boolean;
alter table people add column born integer;
alter table people add column died integer;
alter table films add column genres varchar[];

create temp table old_snapshots as from snapshots;
create temp table old_searches as from searches;
create temp table old_rankings as from rankings;
create temp table old_places as from places;
create temp table old_unfinished_scores as from unfinished_scores;
create temp table old_unfinished_costs as from unfinished_costs;

drop table snapshots;
drop table searches;
drop table rankings;
drop table places;
drop table unfinished_scores;
drop table unfinished_costs;
