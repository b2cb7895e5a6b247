"""Turns a workload into a job for udl or for a peer."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from measure import Counts, Job
from rules import Program
from sequences import Sequence
from workloads import Workload


def udl_counts(output: Path) -> Counts:
    """The sums over all goals."""
    results = [json.loads(line) for line in output.read_text().splitlines()]
    keys = ("answers", "insert", "delete")
    sums = {key: sum(result.get(key, 0) for result in results) for key in keys}
    return {key: total for key, total in sums.items() if total > 0}


def udl_job(udl: Path, program: Path, facts: Path | None, threads: int = 1) -> Job:
    flags = ["--facts", str(facts)] if facts else []
    flags += ["--threads", str(threads), "--count", "--json"]
    return Job(f"{udl} on {program.name}", [udl, "run", program, *flags], udl_counts)


def database_jobs(udl: Path, sequence: Sequence, program: Path, facts: Path) -> list[Job]:
    """For udl and for sqlite3. Each run gets a fresh copy of a file that udl has filled."""
    filled, copy = program.with_suffix(".filled.db"), program.with_suffix(".db")
    rules, script = program.with_suffix(".rules.udl"), program.with_suffix(".sql")
    rules.write_text(sequence.rules)
    filled.unlink(missing_ok=True)
    subprocess.run([udl, "run", rules, "--facts", facts, "--db", filled], check=True,
                   capture_output=True)
    # That is udl's own setting.
    script.write_text(f"PRAGMA synchronous = EXTRA;\n{sequence.sql}")

    def prepare() -> None:
        shutil.copyfile(filled, copy)
        # Otherwise the first commit would wait for the whole copy to reach the disk.
        with copy.open("rb") as file:
            os.fsync(file.fileno())

    def sqlite_counts(output: Path) -> Counts:
        return dict.fromkeys(sequence.sql_counts, sum(map(int, output.read_text().split())))

    ours = udl_job(udl, program, None)
    command: list[str | Path] = ["sqlite3", "-bail", "-init", os.devnull, copy, f".read '{script}'"]
    return [replace(ours, command=[*ours.command, "--db", copy], prepare=prepare),
            Job(f"sqlite3 on {script.name}", command, sqlite_counts, prepare=prepare)]


def peer_counts(workload: Workload, pattern: str) -> Callable[[Path], Counts]:
    """The pattern has a relation and its size as its groups."""

    def read(output: Path) -> Counts:
        sizes = {name: int(size) for name, size in re.findall(pattern, output.read_text())}
        return {key: sizes[name] for key, name in workload.counted.items() if sizes[name] > 0}

    return read


def cached(cache: Path, workload: Workload, text: str, suffix: str) -> Path:
    """A file named after its text, so that what is compiled from it is never stale."""
    path = cache / f"{workload.name}-{hashlib.sha256(text.encode()).hexdigest()[:12]}{suffix}"
    path.write_text(text)
    return path


def souffle_source(workload: Workload, cache: Path) -> Path:
    program = Program.read(workload.twin)
    version = subprocess.check_output(["souffle", "--version"], text=True)
    lines = [f"// {line}" for line in version.splitlines() if line.startswith("Version")]
    for name, arity in program.arities().items():
        lines.append(f".decl {name}({', '.join(f'c{column}: symbol' for column in range(arity))})")
    lines += [f".input {name}" for name in program.inputs()]
    lines += [f".printsize {name}" for name in (*workload.counted.values(), *workload.also_derived)]
    lines.append(program.rule_text().replace("not ", "!"))
    return cached(cache, workload, "\n".join(lines), ".dl")


def souffle_job(workload: Workload, start: list[str | Path], facts: Path, threads: int) -> Job:
    counts = peer_counts(workload, r"(\w+)\t(\d+)")
    return Job(f"Soufflé on {workload.name}", [*start, f"-j{threads}", "-F", facts], counts)


def souffle_compiled(workload: Workload, facts: Path, threads: int) -> Job:
    source = souffle_source(workload, facts.parent)
    binary = source.with_suffix("")
    if not binary.exists():
        print(f"compiling {source.name} with Soufflé", file=sys.stderr)
        # Without -j it would leave out the code for threads.
        subprocess.run(["souffle", "-j2", "-o", binary, source], check=True)
    return souffle_job(workload, [binary], facts, threads)


def souffle_interpreted(workload: Workload, facts: Path, threads: int) -> Job:
    start: list[str | Path] = ["souffle", souffle_source(workload, facts.parent)]
    return souffle_job(workload, start, facts, threads)


def clingo(workload: Workload, facts: Path, _threads: int) -> Job:
    program = Program.read(workload.twin)
    data = facts / "facts.lp"
    with data.open("w") as out:
        for name in program.inputs():
            for line in (facts / f"{name}.facts").read_text().splitlines():
                out.write(f"{name}({','.join(map(json.dumps, line.split(chr(9))))}).\n")
    text = program.rule_text() + "#show.\n"
    for name in workload.counted.values():
        columns = ",".join(f"C{column}" for column in range(program.arities()[name]))
        text += f"#show size({name},N) : N = #count {{ {columns} : {name}({columns}) }}.\n"
    command: list[str | Path] = ["clingo", cached(facts.parent, workload, text, ".lp"), data]
    counts = peer_counts(workload, r"size\((\w+),(\d+)\)")
    found_a_model = (10, 30)
    return Job(f"clingo on {workload.name}", command, counts, found_a_model)


@dataclass(frozen=True)
class Peer:
    title: str
    program: str
    job: Callable[[Workload, Path, int], Job]

    def is_installed(self) -> bool:
        return shutil.which(self.program) is not None


def other_udl(udl: Path) -> Peer:
    def job(workload: Workload, facts: Path, threads: int) -> Job:
        return udl_job(udl, workload.program, facts, threads)

    return Peer("the other udl", str(udl), job)


PEERS = {
    "compiled": Peer("Soufflé compiled", "souffle", souffle_compiled),
    "interpreted": Peer("Soufflé interpreted", "souffle", souffle_interpreted),
    "clingo": Peer("clingo", "clingo", clingo),
}
