-- One row is the person whose id is the `line`th of $texts.
select line, actor from unnest($texts::varchar[]) with ordinality as typed (text, line) join people on id = text;
