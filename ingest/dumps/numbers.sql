-- Stage titles that are dropped for their type.
insert into other_titles from numbers;
