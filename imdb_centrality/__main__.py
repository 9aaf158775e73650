from imdb_centrality.cli import main

main()
