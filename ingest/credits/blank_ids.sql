-- One row is an id that was taken to stand for no id.
from blank_ids order by all;
