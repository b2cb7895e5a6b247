#include "props/src/generators/simplifications.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/generators/databases.hpp"
#include "props/src/generators/editing.hpp"
#include "props/src/reference/levels.hpp"
#include "udl/props/reference.hpp"

namespace udl::props::generators {
namespace {

std::size_t node_count(const Store& store, Term term) {
  std::size_t count = 1;
  if (!is_leaf(term)) {
    for (const Term child : store.children(term)) {
      count += node_count(store, child);
    }
  }
  return count;
}

/// Those of the universe too, in the order of their texts.
std::vector<Symbol> all_constants(const Store& store, const Program& program) {
  std::vector<Term> constants = as_constants(
      program.universe.is_finite() ? program.universe.constants() : constants_of(store, program));
  sort_unique(store, constants);
  std::vector<Symbol> symbols;
  std::transform(constants.begin(), constants.end(), std::back_inserter(symbols), symbol_of);
  return symbols;
}

std::size_t fact_count(const Program& program) {
  std::size_t count = 0;
  for (const auto& [predicate, rows] : program.facts) {
    count += rows.size();
  }
  return count;
}

/// What shrinking lowers, the most important first.
std::array<std::size_t, 7> weight_of(Store& store, const Program& program) {
  std::size_t nodes = 0;
  std::size_t variables = 0;
  const auto weigh = [&](const std::vector<Term>& parts) {
    for (const Term part : parts) {
      nodes += part == truth ? 0 : node_count(store, part);
    }
    variables += free_variables(store, parts).size();
  };
  for (const Rule& rule : program.rules) {
    weigh(parts_of(rule));
  }
  weigh(parts_of(program.goals.front().body));
  const std::vector<Symbol> constants = all_constants(store, program);
  std::size_t fancy = constants.size();
  for (std::size_t index = 0; index < constants.size(); ++index) {
    const Symbol plain = plain_constant(store, index);
    fancy -= std::find(constants.begin(), constants.end(), plain) != constants.end() ? 1U : 0U;
  }
  return {program.rules.size(),
          fact_count(program),
          nodes,
          constants.size(),
          variables,
          program.universe.is_finite() ? 1U : 0U,
          fancy};
}

/// The formula with one subformula dropped, or one replaced by a part of it.
std::vector<Term> simpler_formulas(Store& store, Term formula) {
  const Kind kind = store.kind(formula);
  std::vector<Term> simpler;
  if (kind == Kind::Atom || kind == Kind::Equal) {
    return simpler;
  }
  const std::span<const Term> children = store.children(formula);
  for (std::size_t index = is_quantifier(kind) ? 1 : 0; index < children.size(); ++index) {
    simpler.push_back(children[index]);
    std::vector<Term> changed(children.begin(), children.end());
    std::vector<Term> replacements = simpler_formulas(store, children[index]);
    if (children.size() > 2) {
      replacements.insert(replacements.begin(), kind == Kind::And ? truth : falsity);
    }
    for (const Term replacement : replacements) {
      changed[index] = replacement;
      simpler.push_back(store.with_children(formula, changed));
    }
  }
  return simpler;
}

std::vector<Body> simpler_bodies(Store& store, const Body& body) {
  std::vector<Body> simpler;
  for (const auto items : {&Body::atoms, &Body::updates}) {
    for (std::size_t index = 0; index < (body.*items).size(); ++index) {
      std::vector<Term>& fewer = simpler.emplace_back(body).*items;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(index));
    }
  }
  if (body.test != truth) {
    simpler.push_back({body.atoms, body.updates, truth});
  }
  for (const Term test : simpler_formulas(store, body.test)) {
    simpler.push_back({body.atoms, body.updates, test});
  }
  return simpler;
}

void drop_what_the_goal_ignores(const Store& store, Program& program) {
  const std::set<Symbol> relevant =
      relevant_predicates(store, program.rules, program.goals.front().body);
  std::erase_if(program.rules,
                [&](const Rule& rule) { return !relevant.contains(store.predicate(rule.head)); });
  std::erase_if(program.facts, [&](const auto& entry) { return !relevant.contains(entry.first); });
}

class Catalogue {
 public:
  explicit Catalogue(const Case& original)
      : original_(std::make_shared<const Case>(original)),
        store_(*original.store),
        program_(original_->program),
        weight_(weight_of(store_, program_)) {}

  std::vector<Simplification> list() && {
    offer(drop_what_the_goal_ignores);
    offer_lower_goals();
    offer_chunks(program_.rules.size(),
                 [](Store&, Program& program, std::size_t from, std::size_t to) {
                   program.rules.erase(program.rules.begin() + static_cast<std::ptrdiff_t>(from),
                                       program.rules.begin() + static_cast<std::ptrdiff_t>(to));
                 });
    offer_chunks(fact_count(program_), drop_facts);
    offer_predicates_as_facts();
    offer_simpler_bodies();
    offer_fewer_arguments();
    offer_fewer_constants();
    offer_fewer_variables();
    return std::move(offered_);
  }

 private:
  void offer(std::function<void(Store&, Program&)> edit) {
    offered_.emplace_back([original = original_, weight = weight_, edit = std::move(edit)] {
      std::optional<Case> edited = *original;
      Store& store = *edited->store;
      try {
        edit(store, edited->program);
      } catch (const LimitReached&) {
        return std::optional<Case>();
      }
      edited->program.goals = {goal_of(store, edited->goal().body)};
      return weight_of(store, edited->program) < weight ? edited : std::nullopt;
    });
  }

  /// Halves, then quarters, and so on down to single items.
  void offer_chunks(std::size_t count, void (*drop)(Store&, Program&, std::size_t, std::size_t)) {
    for (std::size_t size = count; size > 0; size = size == 1 ? 0 : (size + 1) / 2) {
      for (std::size_t from = 0; from < count; from += size) {
        offer([=](Store& store, Program& program) {
          drop(store, program, from, std::min(count, from + size));
        });
      }
    }
  }

  static void drop_facts(Store& store, Program& program, std::size_t from, std::size_t to) {
    const std::vector<Term> facts = facts_of(store, program.facts);
    program.facts.clear();
    for (std::size_t index = 0; index < facts.size(); ++index) {
      if (index < from || index >= to) {
        add_fact(store, program.facts, facts[index]);
      }
    }
  }

  /// `p(A1, ..., An)` for each intensional predicate.
  std::vector<Term> general_atoms() {
    std::vector<Term> atoms;
    for (const Rule& rule : program_.rules) {
      const Term atom =
          general_atom(store_, store_.predicate(rule.head), store_.children(rule.head).size());
      if (std::find(atoms.begin(), atoms.end(), atom) == atoms.end()) {
        atoms.push_back(atom);
      }
    }
    return atoms;
  }

  /// A fault often shows where it arises, without the rules above.
  void offer_lower_goals() {
    for (const Term atom : general_atoms()) {
      for (const Body& body : {Body{.atoms = {atom}}, Body{.test = store_.negation(atom)}}) {
        offer([=](Store& store, Program& program) {
          program.goals.front().body = body;
          drop_what_the_goal_ignores(store, program);
        });
      }
    }
  }

  void offer_predicates_as_facts() {
    for (const Term atom : general_atoms()) {
      offer([=](Store& store, Program& program) {
        const std::vector<Symbol> named = all_constants(store, program);
        const Goal goal = goal_of(store, {.atoms = {atom}});
        const Expected expected = reference(store, program, goal, {.max_rows = 1'000'000});
        std::erase_if(program.rules, [&](const Rule& rule) {
          return store.predicate(rule.head) == store.predicate(atom);
        });
        for (const GroundAnswer& answer : expected.answers) {
          if (std::all_of(answer.values.begin(), answer.values.end(), [&](Symbol value) {
                return std::count(named.begin(), named.end(), value) != 0;
              })) {
            add_fact(store, program.facts, store.with_children(atom, as_constants(answer.values)));
          }
        }
        drop_what_the_goal_ignores(store, program);
      });
    }
  }

  void offer_simpler_bodies() {
    for (const Body& body : simpler_bodies(store_, program_.goals.front().body)) {
      offer([=](Store&, Program& program) { program.goals.front().body = body; });
    }
    for (std::size_t index = 0; index < program_.rules.size(); ++index) {
      for (const Body& body : simpler_bodies(store_, program_.rules[index].body)) {
        offer([=](Store&, Program& program) { program.rules[index].body = body; });
      }
    }
  }

  void offer_fewer_arguments() {
    for (const auto& [name, predicate] : predicates_of(store_, program_)) {
      for (std::size_t place = 0; place < predicate.arity; ++place) {
        offer([name = name, place](Store& store, Program& program) {
          drop_argument(store, program, name, place);
        });
      }
    }
  }

  void offer_fewer_constants() {
    offer([](Store& store, Program& program) {
      const std::vector<Symbol> named = constants_of(store, program);
      if (program.universe.is_finite() && !named.empty()) {
        program.universe = Universe::finite(named);
      }
    });
    const std::vector<Symbol> constants = all_constants(store_, program_);
    std::size_t unused = 0;
    while (std::count(constants.begin(), constants.end(), plain_constant(store_, unused)) != 0) {
      ++unused;
    }
    for (std::size_t index = 0; index < constants.size(); ++index) {
      std::vector<Symbol> targets(
          constants.begin(),
          constants.begin() + std::min<std::ptrdiff_t>(3, static_cast<std::ptrdiff_t>(index)));
      targets.push_back(plain_constant(store_, unused));
      for (const Symbol target : targets) {
        offer([from = constants[index], target](Store& store, Program& program) {
          rename_constant(store, program, from, target);
        });
      }
    }
    offer([](Store&, Program& program) { program.universe = {}; });
  }

  void offer_fewer_variables() {
    for (std::size_t index = 0; index < program_.rules.size(); ++index) {
      const std::vector<Term> variables = free_variables(store_, parts_of(program_.rules[index]));
      for (std::size_t from = 0; from < variables.size(); ++from) {
        for (std::size_t to = 0; to < from; ++to) {
          offer([index, merge = Substitution{{variables[from], variables[to]}}](Store& store,
                                                                                Program& program) {
            Rule& rule = program.rules[index];
            rule = {substitute(store, rule.head, merge), substitute(store, rule.body, merge)};
          });
        }
      }
    }
  }

  std::shared_ptr<const Case> original_;
  Store& store_;
  const Program& program_;
  std::array<std::size_t, 7> weight_;
  std::vector<Simplification> offered_;
};

}  // namespace

std::vector<Simplification> simplifications(const Case& original) {
  return Catalogue(original).list();
}

}  // namespace udl::props::generators
