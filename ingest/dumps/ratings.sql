-- Stage `ratings`: id, votes.
create temp table counted as
select clean(id) as id, votes as text, count_of(votes) as votes from ratings;

insert into staged_facts (id, votes) select id, votes from counted semi join kept_titles using (id);

insert into malformed_cells select 'votes', text from counted where votes is null and not is_missing(text);

drop table counted;
