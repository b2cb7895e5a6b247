"""The questions that the benchmark answers. Each prints one table."""

import itertools
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import sequences
from engines import PEERS, Peer, database_jobs, udl_job
from measure import Failure, Figures, Job, Table, in_turn, require_same_counts
from rules import Program, Rule
from workloads import WORKLOADS, Workload, binary_tree, scaling, triangles, wide

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "paper.udl"


@dataclass(frozen=True)
class Setup:
    udl: Path
    cache: Path
    # None leaves the choice to each study.
    chosen: list[str] | None
    peers: list[Peer]
    # The one among them that is another build of udl.
    other_udl: Peer | None
    scale: float
    repeats: int

    def workloads(self, *usual: str) -> list[Workload]:
        return [WORKLOADS[name] for name in self.chosen or usual]

    def facts(self, workload: Workload, times: int = 1) -> Path:
        return workload.facts(self.cache, self.scale * times)

    def job(self, workload: Workload, threads: int = 1) -> Job:
        return udl_job(self.udl, workload.program, self.facts(workload), threads)

    def job_for(self, program: Program, label: str, workload: Workload) -> Job:
        path = self.cache / f"{workload.name}-{label}.udl"
        facts = self.facts(workload)
        path.write_text(str(program))
        return udl_job(self.udl, path, facts)

    def program_for(self, sequence: sequences.Sequence, goals: int) -> Path:
        path = self.cache / f"{sequence.name.replace(' ', '_')}-{goals}.udl"
        self.cache.mkdir(parents=True, exist_ok=True)
        path.write_text(sequence.text(goals))
        return path

    def agreeing(self, jobs: list[Job], with_memory: bool = False) -> list[Figures]:
        results = in_turn(jobs, self.repeats, with_memory)
        require_same_counts(jobs, results)
        return results


def seconds(result: Figures) -> str:
    return f"{result.seconds:.3f} s"


def cost(result: Figures) -> str:
    return f"{seconds(result)}, {result.megabytes:.0f} MB"


def peers(setup: Setup) -> None:
    """udl and each peer on one thread"""
    headings = [heading for peer in setup.peers for heading in (f"{peer.title:15}", "ratio")]
    table = Table("One thread; a ratio is udl's time over the peer's", "workload", "answers",
                  f"{'udl':15}", *headings)
    ratios = []
    for workload in setup.workloads(*WORKLOADS):
        jobs = [peer.job(workload, setup.facts(workload), 1) for peer in setup.peers]
        ours, *theirs = setup.agreeing([setup.job(workload), *jobs], with_memory=True)
        ratios.append([ours.seconds / result.seconds for result in theirs])
        cells = [(cost(result), f"{ratio:.3f}") for result, ratio in zip(theirs, ratios[-1])]
        answers = f"{ours.counts.get('answers', 0):,}"
        table.row(workload.name, answers, cost(ours), *itertools.chain(*cells))
    means = [("", f"{statistics.geometric_mean(column):.3f}") for column in zip(*ratios)]
    if means:
        table.row("geometric mean", "", "", *itertools.chain(*means))


def as_text(counting: Job) -> Job:
    command = [word for word in counting.command if word not in ("--count", "--json")]
    return Job("udl as text", command, lambda out: {"lines": out.read_bytes().count(b"\n")})


def threads(setup: Setup) -> None:
    """two threads against one, and against compiled Soufflé on two"""
    rivals = [peer for peer in setup.peers if peer is PEERS["compiled"]]
    table = Table("Threads", f"{'workload':17}", "one", "two", "speed-up", "two processes",
                  *(f"{peer.title}, two" for peer in rivals))
    for workload in setup.workloads("closure", "cousins", "debian"):
        counting = [setup.job(workload), setup.job(workload, 2)]
        theirs = [peer.job(workload, setup.facts(workload), 2) for peer in rivals]
        writing = list(map(as_text, counting))
        printing = [replace(job, discards_output=True) for job in writing]
        for task, ours in [("counting", counting), ("printing", printing), ("writing", writing)]:
            others = theirs if ours is counting else []
            # Two copies share nothing, so they show what the machine's second core is worth.
            one, two, pair, *rest = setup.agreeing([*ours, replace(ours[0], companions=1), *others])
            speed_ups = (f"{one.seconds / each:.2f}" for each in (two.seconds, pair.seconds / 2))
            cells = [seconds(result) for result in rest] or [""] * len(rivals)
            table.row(f"{workload.name}, {task}", seconds(one), seconds(two), *speed_ups, *cells)


def right_recursive(program: Program) -> Program:
    """Turns `p(X, Y), e(Y, Z)` into `e(X, Y), p(Y, Z)` where p is the closure of e."""
    copies = {(rule.head.partition("(")[0], rule.body[0].partition("(")[0])
              for rule in program.rules if len(rule.body) == 1}

    def turned(rule: Rule) -> Rule:
        names, arguments = zip(*(item.partition("(")[::2] for item in rule.body))
        binary = all(each.count(",") == 1 for each in arguments)
        if names not in copies or not binary or not rule.head.startswith(f"{names[0]}("):
            return rule
        return replace(rule, body=(f"{names[1]}({arguments[0]}", f"{names[0]}({arguments[1]}"))

    return replace(program, rules=tuple(map(turned, program.rules)))


def reordered(program: Program) -> Iterator[Program]:
    """Six programs, among which a body of up to three items has each of its orders."""
    random = Random(1)
    for turn in range(6):
        rules = []
        for rule in program.rules:
            if len(rule.body) > 3:
                body = tuple(random.sample(rule.body, len(rule.body)))
            else:
                orders = list(itertools.permutations(rule.body))
                body = orders[turn % len(orders)]
            rules.append(replace(rule, body=body))
        yield replace(program, rules=tuple(rules))


def orders(setup: Setup) -> None:
    """the orders of bodies, with left and with right recursion"""
    table = Table("Orders of bodies", "workload", "forms", "best", "worst", "ratio")
    for workload in setup.workloads(*WORKLOADS):
        program = Program.read(workload.program)
        forms = dict.fromkeys([*reordered(program), *reordered(right_recursive(program))])
        jobs = [setup.job_for(form, f"form{index}", workload) for index, form in enumerate(forms)]
        results = sorted(setup.agreeing(jobs), key=lambda result: result.seconds)
        best, worst = results[0], results[-1]
        ratio = f"{worst.seconds / best.seconds:.2f}"
        table.row(workload.name, str(len(jobs)), seconds(best), seconds(worst), ratio)


def goals(setup: Setup) -> None:
    """goals whose constants must direct the work"""
    table = Table("Bound goals", f"{'goal':32}", "answers", "time")
    graph, tree = WORKLOADS["bound_goal"], Workload(binary_tree)
    last = max(2, round(32_768 * setup.scale)) - 1
    leaves = f"level(n{1 << (last.bit_length() - 1)}, n{last})"
    same_generation = replace(Program.read(WORKLOADS["cousins"].program), goal=leaves)
    for title, program, workload in [
        ("bound_goal, right-recursive", right_recursive(Program.read(graph.program)), graph),
        (f"two leaves of {last:,} nodes", same_generation, tree),
    ]:
        (result,) = in_turn([setup.job_for(program, "goal", workload)], setup.repeats)
        table.row(title, f"{result.counts.get('answers', 0):,}", seconds(result))


def growth(setup: Setup) -> None:
    """time and memory for each derived row, at ten times the data"""
    table = Table("Ten times the data", "workload", "rows", f"{'cost':15}", "rows at ten",
                  "cost at ten      ", "time per row", "memory per row")
    for workload in setup.workloads("staff", "bound_goal", "many_paths"):
        jobs = [udl_job(setup.udl, workload.program, setup.facts(workload, n)) for n in (1, 10)]
        small, large = in_turn(jobs, setup.repeats, with_memory=True)
        few, many = sum(small.counts.values()), sum(large.counts.values())
        time = large.seconds / many / (small.seconds / few)
        memory = large.megabytes / many / (small.megabytes / few)
        table.row(workload.name, f"{few:,}", cost(small), f"{many:,}", cost(large),
                  f"× {time:.2f}", f"× {memory:.2f}")


def writing(setup: Setup) -> None:
    """writing the answers to a file, against counting them"""
    table = Table("Writing answers", "workload", "answers", "counting", "as text", "as JSON")
    for workload in setup.workloads("closure", "staff"):
        counting = setup.job(workload)
        text = as_text(counting)
        json = Job("udl as JSON", [*text.command, "--json"])
        results = in_turn([counting, text, json], setup.repeats)
        answers = results[0].counts.get("answers", 0)
        if results[1].counts["lines"] < answers:
            raise Failure(f"udl wrote fewer lines than the {answers} answers of {workload.name}")
        table.row(workload.name, f"{answers:,}", *map(seconds, results))


# What is compared, then the figures that are divided, and those that they are divided by.
Comparison = tuple[str, Figures, Figures]


def many_goals(setup: Setup) -> Iterator[Comparison]:
    for make in (sequences.guarded, sequences.guarded_root, sequences.lookups, sequences.view,
                 sequences.outputs):
        sequence = make(Random(2), scaling(setup.scale))
        facts = setup.facts(sequence.data) if sequence.data else None
        count = len(sequence.goals)
        programs = [setup.program_for(sequence, goals) for goals in (1, count)]
        jobs = [udl_job(setup.udl, program, facts) for program in programs]
        if sequence.sql and facts:
            jobs += database_jobs(setup.udl, sequence, programs[1], facts)
        first, every, *stored = in_turn(jobs, setup.repeats, with_memory=True)
        require_same_counts(jobs[1:], [every, *stored])
        yield f"{sequence.name}: all {count:,} goals over the first", every, first
        if stored:
            yield f"{sequence.name}: with --db over sqlite3", stored[0], stored[1]


def more_goals(setup: Setup) -> Iterator[Comparison]:
    for make, size in [(sequences.one_row_goals, 1_000), (sequences.rules_with_goals, 2_000)]:
        count = scaling(setup.scale)(size)
        programs = [setup.program_for(make(goals), goals) for goals in (count, 10 * count)]
        jobs = [udl_job(setup.udl, program, None) for program in programs]
        few, many = in_turn(jobs, setup.repeats, with_memory=True)
        yield f"{10 * count:,} {make(0).name} over {count:,}", many, few


def hard_joins(setup: Setup) -> Iterator[Comparison]:
    hub, rows = Workload(triangles), Workload(wide)
    jobs = [udl_job(setup.udl, hub.program, setup.facts(hub, times)) for times in (1, 10)]
    few, many = in_turn(jobs, setup.repeats, with_memory=True)
    yield "triangles over few_triangles", many, few
    others = [setup.other_udl.job(rows, setup.facts(rows), 1)] if setup.other_udl else []
    one, two, *rest = setup.agreeing([setup.job(rows), setup.job(rows, 2), *others], True)
    yield "wide: two threads over one", two, one
    for other in rest:
        yield "wide: over the other udl", one, other


def transactions(setup: Setup) -> None:
    """many goals in one process, in memory and beside sqlite3, and hard joins"""
    table = Table("Many goals, and hard joins", f"{'workload':44}", f"{'cost':17}",
                  f"{'over':17}", "ratio of times")
    for comparisons in (many_goals, more_goals, hard_joins):
        for title, result, base in comparisons(setup):
            table.row(title, cost(result), cost(base), f"{result.seconds / base.seconds:.2f}")


def explaining(setup: Setup) -> None:
    """explaining and certifying the answers, against finding them"""
    table = Table("Explaining", "workload", f"{'command':15}", f"{'cost':17}", "over run")
    for workload in setup.workloads("bound_goal"):
        run = setup.job(workload)
        arguments = run.command[2:]
        certificate = setup.cache / f"{workload.name}.proof"
        certify = replace(run, name="udl answers --proof",
                          command=[setup.udl, "answers", *arguments, "--proof", certificate])
        explain = Job("udl explain", [setup.udl, "explain", *as_text(run).command[2:]])
        results = in_turn([run, certify, explain], setup.repeats, with_memory=True)
        certificate.unlink()
        if not any(results[0].counts.get(key) for key in ("insert", "delete")):
            require_same_counts([run, certify], results[:2])
        for command, result in zip(("run", "answers --proof", "explain"), results):
            ratio = f"{result.seconds / results[0].seconds:.2f}"
            table.row(workload.name, command, cost(result), ratio)


def startup(setup: Setup) -> None:
    """the paper's example, from start to exit"""
    (result,) = in_turn([Job("udl", [setup.udl, "run", EXAMPLE])], 10 * setup.repeats)
    Table("Start to exit", "program", "time").row(EXAMPLE.name, f"{1000 * result.seconds:.1f} ms")


STUDIES: dict[str, Callable[[Setup], None]] = {
    study.__name__: study
    for study in (peers, threads, orders, goals, growth, writing, transactions, explaining, startup)
}
