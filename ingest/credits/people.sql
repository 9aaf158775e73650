-- Add what a table says of people.
insert into person_rows by name from people;
