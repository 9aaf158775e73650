-- Add some rows of the table. Columns that it lacks stay null.
insert into credit_rows by name from piece;
