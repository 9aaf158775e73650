-- A name as it is matched: lower case, no accents or apostrophes, one space between words.
create or replace temp macro name_key(name) as trim(regexp_replace(
    case
        when strlen(name) = length(name) then replace(lower(name), '''', '')
        -- These letters have no accent to strip, yet people type them without one.
        else replace(replace(replace(replace(
            translate(strip_accents(lower(name)), 'øłđðħıς''’', 'olddhiσ'),
            'ß', 'ss'), 'æ', 'ae'), 'œ', 'oe'), 'þ', 'th')
    end,
    '[^\pL\pN]+', ' ', 'g'
));
