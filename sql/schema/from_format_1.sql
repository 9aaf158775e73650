-- Turn format 1 into format 2. It runs as one transaction.

alter table source add column reader integer default 1;
alter table source add column path varchar;
alter table source_files add column dated date;
alter table people add column actress boolean;
alter table people add column born integer;
alter table people add column died integer;
alter table films add column genres varchar[];

update imdb_centrality set format_version = 2;
