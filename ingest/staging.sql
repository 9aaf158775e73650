-- What every source is turned into on its way to people, films and credits.

-- Kept, or why not. Where a title is listed twice, the verdict that comes first here holds.
create temp type verdict as enum (
    'kept', 'no id', 'suspended', 'type', 'adult', 'excluded genre', 'not a wanted genre',
    'no year', 'unknown title', 'no appearance', 'role', 'billing'
);

-- One row is a title as it was listed.
create temp table staged_titles (id varchar, verdict verdict);

-- The number of entries that were dropped for their type without being staged.
set variable other_titles = 0;

-- One row is a title's entry that the filter keeps.
create temp table kept_titles (id varchar, title varchar, year integer, genres varchar);

-- One row is something more that is known of a title. Its countries are separated by chr(31).
create temp table staged_facts (id varchar, votes bigint, countries varchar, original_title varchar);

-- One row is an acting credit in a title that is kept.
create temp table staged_credits (title_id varchar, person_id varchar, actress boolean);

-- One row is an acting credit with its place in the billing order, if it has one. Only for --billed.
create temp table staged_billing (title_id varchar, person_id varchar, billing bigint);

-- One row counts credits that were dropped with their title, or for their role or billing.
create temp table dropped_credits (verdict verdict, copies bigint);

-- One row is a name of a person with a kept credit.
create temp table staged_names (actor integer, name varchar, born integer, died integer);

-- One row is a cell that is neither empty nor readable.
create temp table malformed_cells (field varchar, text varchar);

-- One row is a type, genre or role in the data. Filled only if the filter has unusual values.
create temp table seen_values (kind varchar, value varchar);
