"""Times whole processes in turn, so that a change in the machine's load touches them all."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

Counts = dict[str, int]


class Failure(Exception):
    """A process failed, or two disagree: no figure would mean anything."""


@dataclass(frozen=True)
class Job:
    name: str
    command: Sequence[str | Path]
    # Reads the sizes of the results from the file that took standard output.
    read_counts: Callable[[Path], Counts] = lambda _: {}
    good_exits: tuple[int, ...] = (0,)
    # How many more copies run beside it. The time lasts until all have ended.
    companions: int = 0
    # Whether standard output goes nowhere, so that the file system has no part in the time.
    discards_output: bool = False
    # Called before each run, and not timed.
    prepare: Callable[[], None] = lambda: None


@dataclass(frozen=True)
class Figures:
    seconds: float
    megabytes: float
    counts: Counts


def run_once(job: Job, with_memory: bool) -> Figures:
    job.prepare()
    with tempfile.TemporaryDirectory() as scratch:
        output, memory = Path(scratch, "output"), Path(scratch, "memory")
        # A child's own peak would include the size of this interpreter, so GNU time starts it.
        prefix: list[str | Path] = ["time", "-q", "-f", "%M", "-o", memory] if with_memory else []
        with open(os.devnull if job.discards_output else output, "wb") as sink:
            start = time.perf_counter()
            others = [subprocess.Popen(job.command, stdout=subprocess.DEVNULL)
                      for _ in range(job.companions)]
            done = subprocess.run([*prefix, *job.command], stdout=sink, stderr=subprocess.PIPE)
            exits = {done.returncode, *(other.wait() for other in others)}
            seconds = time.perf_counter() - start
        if bad_exits := exits.difference(job.good_exits):
            raise Failure(f"{job.name} exited with {min(bad_exits)}:\n{done.stderr.decode()}")
        megabytes = int(memory.read_text()) / 1024 if with_memory else 0
        return Figures(seconds, megabytes, {} if job.discards_output else job.read_counts(output))


def in_turn(jobs: Sequence[Job], repeats: int, with_memory: bool = False) -> list[Figures]:
    """Each job's median time and largest memory."""
    turns = [[run_once(job, with_memory) for job in jobs] for _ in range(repeats)]
    results = []
    for job, runs in zip(jobs, zip(*turns)):
        require_same_counts([job] * repeats, runs)
        seconds = statistics.median(run.seconds for run in runs)
        results.append(Figures(seconds, max(run.megabytes for run in runs), runs[0].counts))
    return results


def require_same_counts(jobs: Sequence[Job], results: Sequence[Figures]) -> None:
    for job, result in zip(jobs, results):
        if result.counts != results[0].counts:
            first = f"{jobs[0].name} counts {results[0].counts}"
            raise Failure(f"{first}, but {job.name} counts {result.counts}")


class Table:
    """Prints Markdown a row at a time, so that a long run shows what it has."""

    def __init__(self, title: str, *headings: str) -> None:
        self.widths = [max(len(heading), 13) for heading in headings]
        print(f"\n{title}\n")
        self.row(*headings)
        self.row(*("-" * width for width in self.widths))

    def row(self, *cells: str) -> None:
        padded = (cell.ljust(width) for cell, width in zip(cells, self.widths, strict=True))
        print(f"| {' | '.join(padded)} |", flush=True)
