-- How the text of a cell is read, however people saved it.

-- A cell without padding, with plain spaces and composed accents; null if it is empty or IMDb's \N.
-- The second and third cases are shortcuts for tidy text in ASCII, and in other Latin letters.
create temp macro clean(cell) as case
    when cell = '\N' then null
    when cell >= '!' and strlen(cell) = length(cell) and not suffix(cell, ' ') and not suffix(cell, chr(9))
        then cell
    when regexp_full_match(cell, '[!-~¡-ɏ]([ -~¡-ɏ]*[!-~¡-ɏ])?') then cell
    else nullif(nullif(nfc_normalize(regexp_replace(
        replace(cell, chr(160), ' '), '^[\s\pZ\x{200b}\x{feff}]+|[\s\pZ\x{200b}\x{feff}]+$', '', 'g'
    )), ''), '\N')
end;

-- Whether a cell is one of the ways to write "no value". Not for names: someone is called NA.
create temp macro is_missing(cell) as coalesce(
    lower(clean(cell)) in ('na', 'n/a', '#n/a', '<na>', 'nan', 'nat', 'null', 'none', 'unknown', '-', '?', '????'),
    true
);

-- The year in 1999, 1999.0, 1,999, or a date or span that opens or ends with one. Else null.
-- [^\x00-@] stands for a letter, as \pL takes longer to compile than a small table does to read.
create temp macro year_of(cell) as case
    when strlen(cell) = 4 and try_cast(cell as integer)::varchar = cell and cell >= '1' then cell::integer
    when cell is null or cell = '\N' then null
    when regexp_full_match(clean(cell), '[1-9][,.'' \x{a0}\x{202f}]?\d{3}([.,]0+)?')
        then left(regexp_replace(cell, '\D', '', 'g'), 4)::integer
    when regexp_full_match(
        clean(cell),
        -- 1999-03-31, 19990331
        '[12]\d{3}[-/.]\d\d?([-/.]\d\d?([T ].*)?)?|[12]\d{3}[01]\d[0-3]\d'
        -- 31/03/1999, March 31, 1999 (Spain)
        || '|((\d\d?|[^\x00-@]{2,})[-/., ]+){1,3}[12]\d{3}( \d\d?:.*| \(\D+\))?'
        -- (1999), (II) (1999 TV Movie), 1999–2003
        || '|(\([IVX]+\) ?)?\(?[12]\d{3}( ?[-–] ?([12]\d{3})? ?)?( \D+)?\)?'
    ) then regexp_extract(cell, '[12]\d{3}')::integer
end;

-- Genres in lower case, from "A,B", "A|B", "A; B", "A:B" or "['A', 'B']".
create temp macro genre_list(cell) as
    regexp_extract_all(lower(cell), '[\pL\pN](?:[^,;:|/\[\]''"]*[\pL\pN])?');

-- Ids that are numbers, with or without IMDb's prefix, sort as numbers and before all others.
-- A double sorts twice as fast as a hugeint. Where it is too coarse, the id itself breaks the tie.
create temp macro id_number(id) as case
    when regexp_full_match(id, '(nm|tt)?-?\d+') then try_cast(if(id > 'a', substr(id, 3), id) as double)
end;

-- The number in an id that is spelled just as IMDb does: seven digits, or eight with no leading zero.
create temp macro imdb_number(id, prefix) as case
    when regexp_full_match(id, prefix || '[1-9]?[0-9]{7}') then substr(id, 3)::integer
end;
