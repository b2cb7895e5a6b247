"""Reads the benchmark's own programs, far enough to reorder their bodies or hand them to a peer."""

import re
from dataclasses import dataclass
from pathlib import Path

ATOM = re.compile(r"(\w+)\(([^)]*)\)")
BODY_ITEM = re.compile(r"(?:not |[+-])?\w+\([^)]*\)|\w+ != \w+")


@dataclass(frozen=True)
class Rule:
    head: str
    body: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.head} :- {', '.join(self.body)}."


@dataclass(frozen=True)
class Program:
    rules: tuple[Rule, ...]
    goal: str

    @staticmethod
    def read(path: Path) -> "Program":
        text, _, goal = re.sub(r"%.*", "", path.read_text()).partition("?-")
        halves = (clause.split(":-") for clause in text.split(".")[:-1])
        rules = (Rule(head.strip(), tuple(BODY_ITEM.findall(body))) for head, body in halves)
        return Program(tuple(rules), goal.strip().removesuffix("."))

    def rule_text(self) -> str:
        return "".join(f"{rule}\n" for rule in self.rules)

    def arities(self) -> dict[str, int]:
        return {name: terms.count(",") + 1 for name, terms in ATOM.findall(self.rule_text())}

    def inputs(self) -> list[str]:
        heads = {rule.head.partition("(")[0] for rule in self.rules}
        return [name for name in self.arities() if name not in heads]

    def __str__(self) -> str:
        return f"{self.rule_text()}?- {self.goal}.\n"
