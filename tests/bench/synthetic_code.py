"""Invents an object-oriented program, as the facts that programs/analysis.udl reads."""

from collections import defaultdict
from random import Random

Facts = dict[str, set[tuple[str, ...]]]

CLASSES = 8  # in each package, as are the next two
SIGNATURES = 6
FIELDS = 5
VARIABLES = 7  # in each method
CLIENTS = 3  # packages that share a library
ROOT = "Object"


class Package:
    """A class hierarchy whose methods mostly call each other."""

    def __init__(self, random: Random, number: int, facts: Facts) -> None:
        self.random = random
        self.facts = facts
        self.classes = [f"p{number}.C{index}" for index in range(CLASSES)]
        self.signatures = [f"p{number}.m{index}" for index in range(SIGNATURES)]
        self.fields = [f"p{number}.f{index}" for index in range(FIELDS)]
        self.methods: list[str] = []
        for index, name in enumerate(self.classes):
            self.add("class", name)
            self.add("extends", name, random.choice(self.classes[:index] or [ROOT]))
            for signature in self.signatures:
                if index == 0 or random.random() < 0.3:
                    self.methods.append(f"{name}/{signature}")
                    self.add("method", self.methods[-1], name, signature)
        for field in self.fields:
            self.add("field", field, self.classes[0], self.some_type())
        for method in self.methods[:SIGNATURES]:
            self.add("entry", method)
        self.add("source", random.choice(self.methods))
        self.add("sink", random.choice(self.methods))

    def add(self, relation: str, *row: str) -> None:
        self.facts[relation].add(row)

    def some_type(self) -> str:
        return self.random.choice([ROOT, self.classes[0], *self.classes[:3]])

    def write_method(self, method: str, library: "Package") -> None:
        choose = self.random.choice
        variables = [f"{method}/v{index}" for index in range(VARIABLES)]
        self.add("this", method, variables[0])
        self.add("formal", method, "0", variables[1], self.some_type())
        self.add("formal", method, "1", variables[2], self.some_type())
        self.add("returns", method, choose(variables), self.some_type())
        for index in (3, 4):
            site = f"{method}/new{index}"
            self.add("allocates", variables[index], site, choose(self.classes), method)
        statements = [
            (0.9, ["move", choose(variables[4:]), choose(variables)]),
            (0.9, ["move", choose(variables[4:]), choose(variables)]),
            (0.5, ["cast", choose(variables[4:]), choose(variables), choose(self.classes), method]),
            (0.7, ["load", choose(variables[4:]), choose(variables), choose(self.fields), method]),
            (0.5, ["store", choose(variables), choose(self.fields), choose(variables), method]),
            (0.05, ["load_static", choose(variables[4:]), choose(self.fields), method]),
            (0.05, ["store_static", choose(self.fields), choose(variables), method]),
            (0.05, ["throw", choose(variables), method]),
            (0.4, ["catch", method, self.some_type(), variables[-1]]),
        ]
        for chance, fact in statements:
            if self.random.random() < chance:
                self.add(*fact)
        for index in range(3):
            self.write_call(f"{method}/call{index}", method, variables, library)

    def write_call(self, site: str, method: str, variables: list[str], library: "Package") -> None:
        choose = self.random.choice
        kind = self.random.random()
        if kind < 0.7:
            self.add("virtual_call", site, choose(variables[:6]), choose(self.signatures), method)
        elif kind < 0.85:
            self.add("special_call", site, choose(variables), choose(self.methods), method)
        else:
            callee = choose(library.methods if kind > 0.99 else self.methods)
            self.add("static_call", site, callee, method)
        self.add("actual", site, "0", choose(variables))
        self.add("actual", site, "1", choose(variables))
        self.add("result", site, choose(variables[4:]))


def invent(random: Random, package_count: int) -> Facts:
    facts: Facts = defaultdict(set)
    facts["class"].add((ROOT,))
    packages = [Package(random, number, facts) for number in range(package_count)]
    for number, package in enumerate(packages):
        library = packages[number - number % CLIENTS]
        for method in package.methods:
            package.write_method(method, library)
    return facts
