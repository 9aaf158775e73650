"""Running a user's program in an interpreter of its own, where nothing is imported yet."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

ROOT = str(Path(__file__).parents[1])


def python(*parts, seconds=240, **env):
    """What the program prints. If it hangs, it is killed with all the processes that it forked."""
    program = "\n".join([f"import sys; sys.path.append({ROOT!r})", *map(dedent, parts)])
    process = subprocess.Popen(
        [sys.executable, "-W", "ignore", "-c", program],
        env=os.environ | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
    )
    try:
        out, err = process.communicate(timeout=seconds)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        raise
    assert (process.returncode, err) == (0, ""), out + err
    return out
