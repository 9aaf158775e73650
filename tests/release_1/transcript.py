from tests.transcripts import run_in_process as _run  # noqa: F401
