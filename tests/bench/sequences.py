"""Workloads of many goals, which one process runs in turn."""

from dataclasses import dataclass
from random import Random

from synthetic_code import Facts
from workloads import PROGRAMS, Scaled, Workload, random_tree

TREE_NODES = 1_000_000
ACYCLIC_NODES = 4_000
REPORTS = 10


@dataclass(frozen=True)
class Sequence:
    name: str
    rules: str
    goals: list[str]
    # None if the rules hold all the facts.
    data: Workload | None = None
    # The same job for sqlite3. The numbers that it prints add up to each of udl's `sql_counts`.
    sql: str = ""
    sql_counts: tuple[str, ...] = ()

    def text(self, goals: int) -> str:
        """The program, with its first so many goals."""
        return self.rules + "".join(f"?- {goal}.\n" for goal in self.goals[:goals])


def large_tree(random: Random, scaled: Scaled) -> Facts:
    return {"link": random_tree(random, scaled(TREE_NODES))}


def forward_link(random: Random, nodes: int) -> tuple[str, ...]:
    return tuple(f"n{end}" for end in sorted(random.sample(range(nodes), 2)))


def acyclic_graph(random: Random, scaled: Scaled) -> Facts:
    return {"link": {forward_link(random, scaled(ACYCLIC_NODES)) for _ in range(scaled(80_000))}}


def family(random: Random, scaled: Scaled) -> Facts:
    excused = {(f"r{person % REPORTS}", f"n{person}") for person in range(scaled(1_000))}
    return {"child_of": random_tree(random, scaled(16_000)), "excused": set(excused)}


def path_rules() -> str:
    return (PROGRAMS / "paths.udl").read_text()


def tree_nodes(random: Random, scaled: Scaled) -> list[str]:
    """A node other than the root for each goal."""
    return [f"n{node}" for node in random.choices(range(1, scaled(TREE_NODES)), k=scaled(1_000))]


def guarded(random: Random, scaled: Scaled) -> Sequence:
    return insertions("guarded", tree_nodes(random, scaled), tree_nodes(random, scaled))


def guarded_root(random: Random, scaled: Scaled) -> Sequence:
    """Every tenth link starts at the root, so it would close a cycle and is refused."""
    starts = tree_nodes(random, scaled)
    starts[9::10] = ["n0"] * len(starts[9::10])
    return insertions("guarded_root", starts, tree_nodes(random, scaled))


def insertions(name: str, starts: list[str], ends: list[str]) -> Sequence:
    links = list(zip(starts, ends))
    goals = [f"+link({start}, {end}), not reaches({end}, {start})" for start, end in links]
    sql = "".join(
        f"REPLACE INTO link SELECT '{start}', '{end}' WHERE NOT EXISTS ("
        f"WITH RECURSIVE reached(node) AS (SELECT c2 FROM link WHERE c1 = '{end}' "
        "UNION SELECT c2 FROM link, reached WHERE c1 = node) "
        f"SELECT 1 FROM reached WHERE node = '{start}');\n"
        for start, end in links
    )
    return Sequence(name, path_rules(), goals, Workload(large_tree),
                    f"{sql}SELECT total_changes();\n", ("answers", "insert"))


def lookups(random: Random, scaled: Scaled) -> Sequence:
    nodes = tree_nodes(random, scaled)
    sql = "".join(f"SELECT count(c2) FROM link WHERE c1 = '{node}';\n" for node in nodes)
    goals = [f"link({node}, Parent)" for node in nodes]
    return Sequence("lookups", path_rules(), goals, Workload(large_tree), sql, ("answers",))


def view(random: Random, scaled: Scaled) -> Sequence:
    links = (forward_link(random, scaled(ACYCLIC_NODES)) for _ in range(scaled(100)))
    goals = [f"+link({start}, {end}), not on_cycle(_)" for start, end in links]
    return Sequence("view", path_rules(), goals, Workload(acyclic_graph))


def outputs(_random: Random, _scaled: Scaled) -> Sequence:
    rules = (PROGRAMS / "cousins.udl").read_text().partition("?-")[0] + "".join(
        f"report{number}(Person) :- level(Person, Cousin), child_of(Cousin, Parent), "
        f"level(Parent, _), not excused(r{number}, Person).\n"
        for number in range(REPORTS)
    )
    goals = [f"report{number}(Person)" for number in range(REPORTS)]
    return Sequence("outputs", rules, goals, Workload(family))


def one_row_goals(count: int) -> Sequence:
    goals = [f"+seen(n{number}), not seen(n{number})" for number in range(count)]
    return Sequence("one-row goals", "", goals)


def rules_with_goals(count: int) -> Sequence:
    rules = "".join(f"p{number}(X) :- item(X), X != n{number}.\n" for number in range(count))
    goals = [f"p{number}(X)" for number in range(count)]
    return Sequence("rules with a goal each", f"item(n0). item(n1).\n{rules}", goals)
