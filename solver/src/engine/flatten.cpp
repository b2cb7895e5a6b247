#include "solver/src/engine/flatten.hpp"

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/internal/dependencies.hpp"

namespace udl::engine {
namespace {

class Flattener {
 public:
  Flattener(Store& store, const Program& program, const Goal& goal)
      : store_(store),
        dependencies_(store, program.rules),
        flat_{.source = &program, .names = FreshNames(store, program, goal)} {}

  FlatProgram run(const Goal& goal) && {
    const std::set<Symbol> needed = dependencies_.needed_by(goal.body);
    const std::vector<Rule>& rules = flat_.source->rules;
    for (std::size_t index = 0; index < rules.size(); ++index) {
      const Rule& rule = rules[index];
      if (!needed.contains(store_.predicate(rule.head))) {
        continue;
      }
      enter(index, rule.origin);
      if (rule.body == Body{} && is_ground(store_, rule.head)) {
        add_as_fact(rule.head);
      } else {
        add_rule(rule.head, rule.body);
      }
    }
    enter(std::nullopt, goal.origin);
    add_goal(goal);
    return std::move(flat_);
  }

 private:
  /// The positive atoms and the other literals of a body in the making.
  struct Literals {
    std::vector<Term> atoms;
    std::vector<Term> tests;
  };

  void enter(SourceRule source, const Origin& origin) {
    source_ = source;
    origin_ = &origin;
  }

  void add_goal(const Goal& goal) {
    const Body& body = goal.body;
    const bool asks_for_whole_predicate =
        body.atoms.size() == 1 && body.updates.empty() && body.test == truth &&
        std::ranges::equal(store_.children(body.atoms[0]), goal.variables);
    if (asks_for_whole_predicate && dependencies_.is_intensional(store_.predicate(body.atoms[0]))) {
      flat_.goal = body.atoms[0];
    } else {
      flat_.goal = new_atom(goal.variables);
      add_rule(flat_.goal, body);
    }
  }

  /// A million facts must not become a million clauses.
  void add_as_fact(Term fact) {
    const auto [table, is_new] = fact_tables_.try_emplace(store_.predicate(fact));
    if (is_new) {
      const Term stored = new_atom(flat_.names.variables(store_.children(fact).size()));
      table->second = store_.predicate(stored);
      add_rule(store_.with_children(fact, store_.children(stored)), {.atoms = {stored}});
    }
    add_fact(store_, flat_.own_facts, store_.atom(table->second, store_.children(fact)));
  }

  void add_rule(Term head, const Body& body, bool test_holds = true) {
    Literals literals{body.atoms, {}};
    lower(body.test, test_holds, literals);
    Body flat{std::move(literals.atoms), body.updates, store_.conjunction(literals.tests)};
    if (auto rule = without_equalities(store_, {head, std::move(flat), *origin_})) {
      flat_.add(std::move(*rule), source_);
    }
  }

  /// Adds literals that say that `formula` holds, or that it does not.
  void lower(Term formula, bool holds, Literals& literals) {
    const Kind kind = store_.kind(formula);
    const auto children = store_.children(formula);
    if (kind == Kind::Not) {
      lower(children[0], !holds, literals);
    } else if (kind == Kind::Atom && holds) {
      literals.atoms.push_back(as_test(formula));
    } else if (kind == Kind::Atom || kind == Kind::Equal) {
      literals.tests.push_back(holds ? formula : store_.negation(formula));
    } else if (kind == (holds ? Kind::And : Kind::Or)) {
      for (const Term child : children) {
        lower(child, holds, literals);
      }
    } else if (kind == (holds ? Kind::Exists : Kind::Forall)) {
      lower(opened(formula), holds, literals);
    } else if (is_quantifier(kind)) {
      literals.tests.push_back(store_.negation(define(formula, std::span(&formula, 1), !holds)));
    } else {
      literals.atoms.push_back(define(formula, children, holds));
    }
  }

  /// The body under a run of like quantifiers, with new names for their variables.
  Term opened(Term formula) {
    std::map<Term, Term> names;
    for (const Kind kind = store_.kind(formula); store_.kind(formula) == kind;) {
      names[store_.children(formula)[0]] = flat_.names.variable();
      formula = store_.children(formula)[1];
    }
    return substitute(store_, formula, {names.begin(), names.end()});
  }

  /// An atom on the free variables of `formula`, with one rule for each of the `cases`.
  Term define(Term formula, std::span<const Term> cases, bool holds) {
    if (const auto known = defined_.find({formula, holds}); known != defined_.end()) {
      return known->second;
    }
    const Term head = new_atom(store_.free_variables(formula));
    for (const Term each : cases) {
      add_rule(head, {.test = each}, holds);
    }
    return defined_[{formula, holds}] = head;
  }

  /// An atom that is true when `atom` is, but brings no updates.
  Term as_test(Term atom) {
    if (!dependencies_.is_intensional(store_.predicate(atom))) {
      return atom;
    }
    const auto arguments = store_.children(atom);
    const auto [tester, is_new] = tester_of_.try_emplace(store_.predicate(atom));
    if (is_new) {
      const Term head = new_atom(flat_.names.variables(arguments.size()));
      tester->second = store_.predicate(head);
      flat_.testers.insert(tester->second);
      add_rule(head, {.atoms = {store_.with_children(atom, store_.children(head))}});
    }
    return store_.atom(tester->second, arguments);
  }

  Term new_atom(std::span<const Term> arguments) {
    return store_.atom(flat_.names.predicate(), arguments);
  }

  Store& store_;
  Dependencies dependencies_;
  FlatProgram flat_;
  SourceRule source_;
  const Origin* origin_ = nullptr;
  std::map<std::pair<Term, bool>, Term> defined_;
  std::map<Symbol, Symbol> tester_of_;
  std::map<Symbol, Symbol> fact_tables_;
};

/// What the equalities among `literals` make of each variable. None if they equate two constants.
std::optional<Substitution> unify(const Store& store, std::span<const Term> literals) {
  std::map<Term, Term> parents;
  const auto root = [&](Term term) {
    while (parents.contains(term)) {
      term = parents[term];
    }
    return term;
  };
  for (const Term literal : literals) {
    if (store.kind(literal) != Kind::Equal) {
      continue;
    }
    Term kept = root(store.children(literal)[0]);
    Term replaced = root(store.children(literal)[1]);
    if (is_constant(replaced)) {
      std::swap(kept, replaced);
    }
    if (kept != replaced && is_constant(replaced)) {
      return std::nullopt;
    }
    if (kept != replaced) {
      parents[replaced] = kept;
    }
  }
  Substitution values;
  for (const auto& [variable, parent] : parents) {
    values.emplace_back(variable, root(parent));
  }
  return values;
}

}  // namespace

FlatProgram flatten(Store& store, const Program& program, const Goal& goal) {
  return Flattener(store, program, goal).run(goal);
}

std::optional<Rule> without_equalities(Store& store, Rule rule) {
  const auto values = unify(store, store.conjuncts(rule.body.test));
  if (!values) {
    return std::nullopt;
  }
  rule.head = substitute(store, rule.head, *values);
  rule.body = substitute(store, rule.body, *values);
  std::vector<Term> undecided;
  for (const Term literal : store.conjuncts(rule.body.test)) {
    if (store.kind(literal) == Kind::Equal) {
      continue;
    }
    const Term negated = store.children(literal)[0];
    const auto sides = store.children(negated);
    if (store.kind(negated) == Kind::Equal && sides[0] == sides[1]) {
      return std::nullopt;
    }
    if (store.kind(negated) == Kind::Atom || is_variable(sides[0])) {
      undecided.push_back(literal);
    }
  }
  rule.body.test = store.conjunction(undecided);
  return rule;
}

}  // namespace udl::engine
