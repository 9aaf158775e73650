-- One row is the scores of a year's sample.
select year, scores from samples where view = $view and list_contains($years::integer[], year);
