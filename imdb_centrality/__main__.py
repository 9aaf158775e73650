"""Where the command starts. Nothing is imported before Ctrl-C can be answered."""


def main() -> None:
    """Run the command line. Until it takes over, Ctrl-C has nothing to clean up, and just exits."""
    try:
        import os
        import signal

        signal.signal(signal.SIGINT, lambda *_: os._exit(130))
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    from imdb_centrality import cli

    cli.main()


if __name__ == "__main__":
    main()
