-- One row is a credit in one of the films $low to $high. Films are numbered by year.
select film, actor from credits where film between $low and $high;
