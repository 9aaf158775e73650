-- One row is a credit of snapshot $year. Films are numbered by year, so a snapshot is a prefix.
select film, actor from credits where film < (select count(*) from films where year <= $year);
