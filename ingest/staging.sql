-- What every source is turned into on its way to people, films and credits.

create temp type verdict as enum (
    'kept', 'no id', 'suspended', 'type', 'adult', 'excluded genre', 'not a wanted genre', 'no year'
);

-- One row is a title as read. `verdict` is 'kept', or why the filter drops it.
create temp table staged_titles (
    id varchar,
    title varchar,
    year integer,
    verdict verdict,
    type varchar,         -- these two are kept only if the filter has values to check against them
    genres varchar,
    malformed varchar[]   -- the field and text of a value that cannot be read
);

-- One row is a credit in a title that is kept. `role` is kept only to check the filter against.
create temp table staged_credits (title_id varchar, person_id varchar, acting boolean, role varchar);

-- One row counts credits that were dropped with their title.
create temp table dropped_credits (reason varchar, copies bigint);

-- One row is a name of a person with a kept credit.
create temp table staged_names (actor integer, name varchar);

-- A cell without padding, its accents composed, and null if it is empty. The first two cases
-- are shortcuts for the third.
create temp macro clean(cell) as case
    when cell >= '!' and strlen(cell) = length(cell) and not suffix(cell, ' ') then cell
    when regexp_full_match(cell, '[\pL\pN](.*[\pL\pN])?') then nfc_normalize(cell)
    else nullif(nfc_normalize(trim(cell, e' \t\n' || chr(160) || chr(8203) || chr(65279))), '')
end;

-- Whether a cell is one of the ways to write "no value". Not for names: someone is called NA.
create temp macro is_missing(cell) as coalesce(
    lower(clean(cell)) in ('na', 'n/a', '#n/a', '<na>', 'nan', 'nat', 'null', 'none', 'unknown', '-', '?', '????'),
    true
);

-- The year in 1999, 1999.0, 1,999, (1999), or a date with one four-digit number. Else null.
create temp macro year_of(cell) as case
    when strlen(cell) = 4 and cell between '1000' and '9999' and cell not glob '*[!0-9]*'
        then cell::integer
    when regexp_full_match(clean(cell), '[1-9][,.'' \x{a0}\x{202f}]?\d{3}([.,]0+)?')
        then left(regexp_replace(cell, '\D', '', 'g'), 4)::integer
    when regexp_full_match(clean(cell), '[12]\d{3}[-/.]\d\d?([-/.]\d\d?([T ].*)?)?|[12]\d{3}[01]\d[0-3]\d')
        then left(clean(cell), 4)::integer
    when regexp_full_match(clean(cell), '\([12]\d{3}\)|((\d\d?|\pL{3,})[-/., ]+){1,3}[12]\d{3}( \d\d?:.*)?')
        then regexp_extract(cell, '[12]\d{3}')::integer
end;

-- Genres in lower case, from "A,B", "A|B", "A; B" or "['A', 'B']".
create temp macro genre_list(cell) as
    regexp_extract_all(lower(cell), '[\pL\pN](?:[^,;|/\[\]''"]*[\pL\pN])?');

-- Ids that are numbers, with or without IMDb's prefix, sort as numbers and before all others.
create temp macro id_number(id) as case
    when regexp_full_match(id, '(nm|tt)?-?\d+') then try_cast(ltrim(id, 'nmt') as hugeint)
end;
