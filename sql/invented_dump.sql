-- Write `credits` (actor, title, year) as a dump in IMDb's format, among rows that the filter drops.

create macro pick(i, salt, choices) as
    choices[1 + ((i * 2654435761 + salt) // 7 % len(choices))::integer];

create macro word(i) as
    pick(i, 1, ['Al', 'Bé', 'Cor', 'Dra', 'El', 'Fin', 'Gus', 'Hå', 'Ivo', 'Jun', 'Kel', 'Lor', 'Mü'])
    || pick(i // 13, 2, ['a', 'en', 'i', 'o', 'ur', 'ys', 'an', 'el', 'is', 'om', 'ar'])
    || pick(i // 143, 3, ['bek', 'dor', 'fy', 'gan', 'lis', 'mund', 'nix', 'quist', 'rov', 'ta', 'vik', 'wen', 'zo']);

create macro tt(i) as printf('tt%07d', i);
create macro nm(i) as printf('nm%07d', i);

-- One row is a credit that the default filter keeps.
create table truth as select distinct actor::integer as actor, title::integer as title, year from credits;

-- One row is a title that it drops. These are numbered after the films.
create view others as select range + {films} + 1 as title from range({episodes});

copy (
    with titles as (
        select distinct
            title,
            'movie' as kind,
            year,
            pick(title, 4, ['Drama', 'Comedy,Romance', 'Action,Crime,Thriller', 'Horror', null]) as genres
        from truth
        union all
        select
            title,
            case title % 50 when 0 then 'movie' when 1 then 'tvSeries' else 'tvEpisode' end,
            if(title % 9 = 0, null, 1950 + title % 64),
            if(
                title % 50 = 0,
                pick(title, 5, ['Documentary', 'Biography,Documentary', 'News', 'Music,Talk-Show']),
                'Drama'
            )
        from others
    ),

    named as (
        -- As in IMDb's own files, a few titles open a quote and never close it.
        select *, if(title % 997 = 0, '"', '') || 'The ' || word(title) || ' of ' || word(title // 1859) as name
        from titles
    )

    select
        tt(title) as tconst,
        kind as titleType,
        name as primaryTitle,
        name as originalTitle,
        0 as isAdult,
        year as startYear,
        null as endYear,
        20 + title % 130 as runtimeMinutes,
        genres
    from named
    order by title
) to {titles} ({tsv});

copy (
    with principals as (
        select
            title,
            row_number() over (partition by title order by actor) as ordering,
            actor as person,
            if(actor % 3 = 0, 'actress', 'actor') as category
        from truth
        union all
        select
            title,
            1000 + seat,
            {actors} + 1 + (title * 31 + seat * 7919) % {extras},
            pick(seat, 6, ['director', 'writer', 'producer', 'composer', 'editor'])
        from (select distinct title from truth), range(5) as seats (seat)
        union all
        select
            title,
            1 + seat,
            1 + (title // 20 * 104729 + seat * 15485863) % ({actors} + {extras}),
            pick(title + seat, 7, ['actor', 'actress', 'self', 'writer', 'director'])
        from others, range(8) as seats (seat)
        where seat < 7 or title % 2 = 0
    )

    select
        tt(title) as tconst,
        ordering,
        nm(person) as nconst,
        category,
        if(category = 'writer', 'screenplay', null) as job,
        if(category in ('actor', 'actress', 'self'), '["' || word(person + title) || '"]', null) as characters
    from principals
    order by title, ordering
) to {principals} ({tsv});

copy (
    select
        nm(i) as nconst,
        word(i) || ' ' || word(i // 1859 * 17 + i % 5) as primaryName,
        if(i % 20 = 0, 1880 + i % 120, null) as birthYear,
        null as deathYear,
        if(i <= {actors}, 'actor', 'writer,producer') as primaryProfession,
        tt(1 + i * 7 % {films}) || ',' || tt(1 + i * 13 % {films}) as knownForTitles
    from range(1, {actors} + {extras} + 1) as people (i)
) to {names} ({tsv});

-- Written last, so that it marks a finished dump.
copy (from truth order by title, actor) to {truth} (format parquet, use_tmp_file true);
