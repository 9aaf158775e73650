-- Every result of format 1 is of the default view.

insert into snapshots by name select '' as view, actors as ranked, * from old_snapshots;
insert into searches by name select '' as view, k as depth, * from old_searches;
insert into rankings by name select '' as view, * from old_rankings;
insert into places by name select '' as view, * from old_places;
insert into unfinished_costs by name select '' as view, * from old_unfinished_costs;

-- Closeness needs none of the new totals.
insert into unfinished_scores by name
select '' as view, 0 as depth, 0 as whole, 0 as parts, * from old_unfinished_scores;

update imdb_centrality set format_version = 2;
