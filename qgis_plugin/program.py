"""Finds the `emplace` program and runs it as a child process."""

import json
import os
import shutil
import stat
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Iterator, Optional

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .job import Job

SETTING = "EMPLACE_PROGRAM"  # names the provider's setting and the environment variable
FILE_NAME = "emplace.exe" if sys.platform == "win32" else "emplace"
BUNDLED = Path(__file__).parent / "bin" / FILE_NAME
POLL_SECONDS = 0.05
NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class Failure(Exception):
    """Holds the program's own message."""


def find(version: str) -> Path:
    """The program to run. The failure says what to do, since the user may never have seen it."""
    remedy = (
        f"Install Emplace {version}. If that does not put it on the PATH, name its file or folder "
        "in Settings > Options > Processing > Providers > Emplace."
    )
    path, origin = _first_candidate()
    if path is None:
        raise QgsProcessingException(f"The emplace program was not found. {remedy}")
    if not path.is_file():
        raise QgsProcessingException(f"There is no program at {path} ({origin}). {remedy}")
    try:
        found = _version_of(path)
    except (OSError, subprocess.SubprocessError) as error:
        raise QgsProcessingException(
            f"The program {path} ({origin}) does not run on this computer: {error} {remedy}"
        ) from None
    if found != version:
        raise QgsProcessingException(
            f"The program {path} ({origin}) is version {found}, but this plugin is version "
            f"{version}. {remedy}"
        )
    return path


def _first_candidate() -> tuple[Optional[Path], str]:
    """A place that the user named is final: a typing error must not start some other program."""
    for named, origin in (
        (ProcessingConfig.getSetting(SETTING), "from the provider's setting"),
        (os.environ.get(SETTING), f"from the environment variable {SETTING}"),
    ):
        if named:
            path = Path(named).expanduser().absolute()
            return (_in_folder(path) if path.is_dir() else path), origin
    if BUNDLED.is_file():
        return BUNDLED, "inside the plugin"
    on_path = shutil.which(FILE_NAME)
    return (Path(on_path).absolute() if on_path else None), "on the PATH"


def _in_folder(folder: Path) -> Path:
    installed = folder / "bin" / FILE_NAME
    return installed if installed.is_file() else folder / FILE_NAME


def _version_of(path: Path) -> str:
    if path == BUNDLED and not os.access(path, os.X_OK):
        # "Install from ZIP" drops the run bit.
        path.chmod(path.stat().st_mode | stat.S_IXUSR)
    answer = subprocess.run(
        [str(path), "--version"],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=30,
        creationflags=NO_CONSOLE,
    )
    words = answer.stdout.split()
    if answer.returncode != 0 or len(words) < 2 or words[0] != "emplace":
        raise OSError(answer.stderr.strip() or "it does not answer as Emplace does.")
    return words[1]


def run(job: Job, command: list[str]) -> dict[str, Any]:
    """Runs the command in the job's folder, shows its progress, and returns its report."""
    # Files, unlike pipes, never fill up and can be polled on every platform.
    report_path, log_path = job.folder / ".report", job.folder / ".log"
    with report_path.open("wb") as report_file, log_path.open("wb") as log_file:
        child = subprocess.Popen(
            command,
            cwd=job.folder,
            stdin=subprocess.DEVNULL,
            stdout=report_file,
            stderr=log_file,
            creationflags=NO_CONSOLE,
        )
    messages = []
    progress = _Progress(job.feedback)
    try:
        for line in _lines_until_exit(job, child, log_path):
            event = _json_object(line)
            if event:
                progress.show(event)
            elif not line.startswith("See `emplace"):
                messages.append(line.removeprefix("emplace: "))
    finally:
        # QGIS discards a cancelled run's results, so the best so far is not worth waiting for.
        child.kill()
        child.wait()
    report = _json_object(report_path.read_text(encoding="utf-8", errors="replace"))
    if child.returncode != 0 or not report:
        raise Failure(
            "\n".join(messages)
            or f"The emplace program ended without a message, with status {child.returncode}."
        )
    return report


def _lines_until_exit(job: Job, child: "subprocess.Popen[bytes]", log_path: Path) -> Iterator[str]:
    unfinished = b""
    with log_path.open("rb") as log:
        while child.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                child.wait(POLL_SECONDS)
            job.stop_if_cancelled()
            ending = b"" if child.returncode is None else b"\n"
            *lines, unfinished = (unfinished + log.read() + ending).split(b"\n")
            yield from (line.decode(errors="replace").rstrip() for line in lines if line.strip())


def _json_object(text: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}


class _Progress:
    """Moves the bar with every event, and logs a changed result at most once a second."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self._logged = ""
        self._quiet_until = 0.0

    def show(self, event: dict[str, Any]) -> None:
        if event["event"] == "stage":
            self._feedback.setProgressText(event["stage"].capitalize())
            return
        self._feedback.setProgress(100 * (event["fraction"] or 0))
        forms = {"best": "best {:.8g}", "bound": "bound {:.8g}", "gap": "gap {:.2%}"}
        known = [form.format(event[key]) for key, form in forms.items() if event[key] is not None]
        run = f"Run {event['run']} of {event['runs']}" if event["runs"] > 1 else "So far"
        text = f"{run}: {', '.join(known)}"
        if known and text != self._logged and time.monotonic() >= self._quiet_until:
            self._feedback.pushInfo(text)
            self._logged, self._quiet_until = text, time.monotonic() + 1
