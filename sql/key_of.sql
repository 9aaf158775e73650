-- The one row is the form in which $text is matched against names.
select name_key($text) as key;
