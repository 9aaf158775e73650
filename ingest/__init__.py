"""SQL that turns each kind of source into people, films and credits."""
