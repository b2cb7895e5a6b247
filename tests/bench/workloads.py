"""The workloads: for each a program in programs/, and facts made from a fixed seed."""

import multiprocessing
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from synthetic_code import Facts, invent

PROGRAMS = Path(__file__).parent / "programs"

Scaled = Callable[[int], int]


def scaling(scale: float) -> Scaled:
    return lambda size: max(2, round(size * scale))


def random_links(random: Random, nodes: int, links: int) -> set[tuple[str, ...]]:
    return {tuple(f"n{end}" for end in random.choices(range(nodes), k=2)) for _ in range(links)}


def random_tree(random: Random, nodes: int) -> set[tuple[str, ...]]:
    """Each node hangs on an earlier one, so the depth is logarithmic."""
    return {(f"n{node}", f"n{int(random.random() * node)}") for node in range(1, nodes)}


def closure(random: Random, scaled: Scaled) -> Facts:
    return {"link": random_links(random, scaled(2_000), scaled(10_000))}


def cousins(random: Random, scaled: Scaled) -> Facts:
    return {"child_of": random_tree(random, scaled(8_000))}


def points_to(random: Random, scaled: Scaled) -> Facts:
    """Each statement stays within one procedure of 200 variables."""
    facts: Facts = {}
    for kind, count in [("takes_address", 6), ("copies", 20), ("reads", 4), ("writes", 4)]:
        procedures = random.choices(range(scaled(100)), k=scaled(1_000 * count))
        facts[kind] = {
            tuple(f"v{200 * procedure + local}" for local in random.choices(range(200), k=2))
            for procedure in procedures
        }
    return facts


def unreachable(random: Random, scaled: Scaled) -> Facts:
    return {"link": random_links(random, scaled(2_000), scaled(3_000))}


def bound_goal(random: Random, scaled: Scaled) -> Facts:
    links = random_links(random, scaled(500_000), scaled(2_000_000))
    links.update(("n0", f"n{first}") for first in range(1, 4))
    return {"link": links}


def staff(random: Random, scaled: Scaled) -> Facts:
    size = scaled(300_000)
    floor: set[tuple[str, ...]] = {(f"n{3 * person}",) for person in range(size // 3)}
    return {"reports_to": random_tree(random, size), "on_floor": floor}


def many_paths(_: Random, scaled: Scaled) -> Facts:
    """Layers of eight nodes, each linked to all of the next layer."""
    ends = (divmod(link, 64) for link in range(64 * scaled(2_000)))
    return {"link": {(f"n{at}_{pair // 8}", f"n{at + 1}_{pair % 8}") for at, pair in ends}}


def debian(_random: Random, _scaled: Scaled) -> Facts:
    """This machine's package index, taking the first of any alternatives. It has one size."""
    index = subprocess.check_output(["apt-cache", "dumpavail"], text=True)
    depends: set[tuple[str, ...]] = set()
    package = ""
    for line in index.splitlines():
        key, _, value = line.partition(": ")
        if key == "Package":
            package = value
        elif key in ("Depends", "Pre-Depends"):
            depends.update((package, need.split()[0].split(":")[0]) for need in value.split(","))
    return {"depends": depends}


def analysis(random: Random, scaled: Scaled) -> Facts:
    return invent(random, scaled(18))


def binary_tree(_: Random, scaled: Scaled) -> Facts:
    return {"child_of": {(f"n{node}", f"n{node // 2}") for node in range(2, scaled(32_768))}}


def triangles(_: Random, scaled: Scaled) -> Facts:
    """A line of nodes, each linked to and from one hub."""
    line = [f"n{node}" for node in range(scaled(100_000))]
    hub = ["hub"] * len(line)
    return {"link": {*zip(hub, line), *zip(line, hub), *zip(line, line[1:])}}


def wide(random: Random, scaled: Scaled) -> Facts:
    def numbers(count: int) -> tuple[str, ...]:
        return tuple(map(str, random.choices(range(1_000_000_000), k=count)))

    accounts = [numbers(8) for _ in range(scaled(300_000))]
    payers = random.choices(accounts, k=len(accounts))
    return {"account": set(accounts), "payment": {payer[:3] + numbers(3) for payer in payers}}


class NoData(Exception):
    """This machine cannot make a workload's facts."""


@dataclass(frozen=True)
class Workload:
    make_facts: Callable[[Random, Scaled], Facts]
    # For each count that udl prints, the relation of the peers' program that has that size.
    counted: dict[str, str] = field(default_factory=dict)
    # What the peers must derive too, to have done the same job.
    also_derived: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.make_facts.__name__

    @property
    def program(self) -> Path:
        return PROGRAMS / f"{self.name}.udl"

    @property
    def twin(self) -> Path:
        """Peers have no goals or updates, so their program may be specialised by hand."""
        special = self.program.with_suffix(".twin.udl")
        return special if special.exists() else self.program

    def write_facts(self, folder: Path, scale: float) -> None:
        facts = self.make_facts(Random(1), scaling(scale))
        for relation, rows in facts.items():
            lines = sorted("\t".join(row) + "\n" for row in rows)
            if lines:
                (folder / f"{relation}.facts").write_text("".join(lines))

    def facts(self, cache: Path, scale: float) -> Path:
        """The folder with its facts, which are made once."""
        folder = cache / f"{self.name}-{scale:g}"
        if not folder.exists():
            draft = folder.with_name(folder.name + "-draft")
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir(parents=True)
            # A process of its own gives the memory back before anything is measured.
            maker = multiprocessing.Process(target=self.write_facts, args=(draft, scale))
            maker.start()
            maker.join()
            if maker.exitcode != 0 or not any(draft.iterdir()):
                raise NoData(f"no facts could be made for {self.name}")
            draft.rename(folder)
        return folder


WORKLOADS = {
    workload.name: workload
    for workload in [
        Workload(closure, {"answers": "reaches"}),
        Workload(cousins, {"answers": "level"}),
        Workload(points_to, {"answers": "may_point"}),
        Workload(unreachable, {"answers": "cut_off"}),
        Workload(bound_goal, {"answers": "reached"}),
        Workload(staff, {"answers": "above", "delete": "leaves"}, ("stays",)),
        Workload(many_paths, {"answers": "visits", "insert": "taken"}),
        Workload(debian, {"answers": "unnamed"}),
        Workload(analysis, {"answers": "finding"}),
    ]
}
