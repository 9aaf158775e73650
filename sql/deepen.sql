-- Records that the ranking of each of $years is now stored in full to its rank among $depths.
update snapshots
set complete_to = greatest(complete_to, ($depths::bigint[])[list_position($years::integer[], year)])
where view = $view and list_contains($years::integer[], year);
