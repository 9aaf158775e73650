"""The IMDb table of Borassi, Crescenzi and Marino (arXiv 1507.01490), as printed."""

# For each year: the actors, and the performance ratio in percent.
_IMDB_TABLE = {
    1940: (69_011, 5.62),
    1945: (83_068, 4.43),
    1950: (97_824, 4.03),
    1955: (120_430, 2.91),
    1960: (146_253, 2.21),
    1965: (174_826, 1.60),
    1970: (210_527, 1.14),
    1975: (257_896, 0.83),
    1980: (310_278, 0.62),
    1985: (375_322, 0.45),
    1990: (463_078, 0.34),
    1995: (557_373, 0.26),
    2000: (681_358, 0.22),
    2005: (880_032, 0.18),
    2010: (1_237_879, 0.19),
    2014: (1_797_446, 0.14),
}

IMDB_POINTS = [(year, actors, percent / 100) for year, (actors, percent) in _IMDB_TABLE.items()]
