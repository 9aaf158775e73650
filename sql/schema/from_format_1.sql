-- Sets the results of format 1 aside, with the columns of format 2. See migrated.sql.

alter table source add column reader integer default 1;
alter table source add column path varchar;
alter table source_files add column dated date;
alter table people add column actress boolean;
alter table people add column born integer;
alter table people add column died integer;
alter table films add column genres varchar[];
alter table source add column ratings varchar;
alter table films add column votes bigint;
alter table films add column countries varchar[];

-- Every result is of the default view.
create temp table old_snapshots as select '' as view, actors as ranked, * from snapshots;
create temp table old_searches as select '' as view, k as depth, * from searches;
create temp table old_rankings as select '' as view, * from rankings;
create temp table old_places as select '' as view, null::double as harmonic, * from places;
create temp table old_unfinished_costs as select '' as view, * from unfinished_costs;

-- Closeness needs none of the totals that came with harmonic closeness.
create temp table old_unfinished_scores as
select '' as view, 0 as depth, 0 as whole, 0 as parts, * from unfinished_scores;

create temp table old_standings (view varchar, year integer, rank integer, actor integer);
create temp table old_samples (view varchar);
create temp table old_exports (checksum varchar);

drop table snapshots;
drop table searches;
drop table rankings;
drop table places;
drop table unfinished_scores;
drop table unfinished_costs;
