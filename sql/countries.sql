-- One row is a country as the source spells it, the commonest first.
select country from (select unnest(countries) as country from films) group by country
order by count(*) desc, country;
