-- The last step of a migration, which is one transaction: from_format_N.sql sets the old results
-- aside, results.sql makes today's tables, and this fills them.

-- Earlier releases did not record which searches served several years. Any by the batched method
-- may have, unless it was of a window or ranked everyone.
insert into searches by name
select
    old_searches.* exclude (depth),
    depth > k or (method = 'batched' and not contains(view, '--window') and k <> ranked) as shared
from old_searches
join old_snapshots using (view, year);

insert into snapshots by name from old_snapshots;
insert into rankings by name from old_rankings;
insert into places by name from old_places;
insert into standings by name from old_standings;
insert into samples by name from old_samples;
insert into unfinished_scores by name from old_unfinished_scores;
insert into unfinished_costs by name from old_unfinished_costs;
insert into exports by name from old_exports;

drop table old_searches;
drop table old_snapshots;
drop table old_rankings;
drop table old_places;
drop table old_standings;
drop table old_samples;
drop table old_unfinished_scores;
drop table old_unfinished_costs;
drop table old_exports;

update imdb_centrality set format_version = 3;
