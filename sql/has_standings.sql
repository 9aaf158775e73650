-- The one row says whether anyone's place in the view has needed a search before.
select exists (from standings where view = $view) as has_standings;
