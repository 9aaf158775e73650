select reader, (select min(dated) from source_files) as dated from source;
