-- A name as it is matched: given name first, without IMDb's numeral for namesakes, in lower case,
-- with no accents or apostrophes, and one space between words.

create or replace temp macro without_numeral(name) as case
    when suffix(name, ')') then regexp_replace(name, '(?i) *\([ivxlc]+\)$', '') else name
end;

create or replace temp macro given_name_first(name) as case
    when contains(name, ',') then regexp_replace(name, '^([^,]*),(.*)$', '\2 \1') else name
end;

-- The letters that are spelled out have no accent to strip, yet people type them without one.
create or replace temp macro plain_letters(name) as case
    when strlen(name) = length(name) then replace(lower(name), '''', '')
    when not regexp_matches(name, '(?i)[øłđðħıς''’ßæœþǿǽǣ]') then strip_accents(lower(name))
    else replace(replace(replace(replace(
        translate(strip_accents(lower(name)), 'øłđðħıς''’', 'olddhiσ'),
        'ß', 'ss'), 'æ', 'ae'), 'œ', 'oe'), 'þ', 'th')
end;

create or replace temp macro name_key(name) as trim(
    regexp_replace(plain_letters(given_name_first(without_numeral(name))), '[^\pL\pN]+', ' ', 'g')
);
