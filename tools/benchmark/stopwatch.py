"""Runs a command, and writes its wall time and peak memory to a file: stopwatch.py FILE COMMAND...

A child's peak memory starts from its parent's, so this small process stands between the benchmark,
which may hold a million points, and what it measures.
"""
import os
import signal
import sys
import time


def main(figures: str, command: list[str]) -> int:
    started = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ)
    signal.signal(signal.SIGTERM, lambda *_: os.kill(child, signal.SIGKILL))
    _, status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - started
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    with open(figures, "w") as file:
        print(seconds, peak_bytes, file=file)
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
