// Theorems 1, 3, 4 and 6. On a finite universe there are finitely many ground answers, so an
// operator is continuous if it is monotone, and its iterates then reach the least fixpoint.
#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "kernel/internal/programs.hpp"
#include "props/src/generators/editing.hpp"
#include "props/src/reference/ground_model.hpp"
#include "props/src/reference/levels.hpp"
#include "props/src/theorems/checks.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/reference.hpp"

namespace udl::props::checks {
namespace {

/// Constrained atoms for T, and rules over extensional predicates for T^c.
using Interpretation = std::vector<Rule>;
using Operator = std::function<Interpretation(const Interpretation&)>;

/// `p(A, B)` for each predicate that the rules define.
std::vector<Term> defined_atoms(Store& store, const std::vector<Rule>& rules) {
  std::vector<Term> atoms;
  for (const Rule& rule : rules) {
    const Term atom =
        general_atom(store, store.predicate(rule.head), store.children(rule.head).size());
    if (std::find(atoms.begin(), atoms.end(), atom) == atoms.end()) {
      atoms.push_back(atom);
    }
  }
  return atoms;
}

class OperatorCheck {
 public:
  OperatorCheck(Trial& trial, std::vector<Term> atoms, Operator apply)
      : trial_(trial),
        atoms_(std::move(atoms)),
        apply_(std::move(apply)),
        database_(trial.store, trial.expected.over, trial.limits) {
    for (const auto& [predicate, rows] : trial.program.facts) {
      database_.add_facts(predicate, rows);
    }
  }

  void run() { check_monotone(check_convergent()); }

 private:
  using Meaning = std::map<Symbol, GroundAnswers>;

  /// Also drops the members that add nothing, which keeps the iterates of T^c few.
  Meaning meaning_of(Interpretation& interpretation) {
    const Store& store = trial_.store;
    Meaning meaning;
    Interpretation useful;
    std::stable_sort(
        interpretation.begin(), interpretation.end(),
        [](const Rule& a, const Rule& b) { return a.body.atoms.size() < b.body.atoms.size(); });
    for (const Rule& member : interpretation) {
      GroundAnswers& answers = meaning[store.predicate(member.head)];
      const std::size_t before = answers.size();
      answers.merge(database_.solve(member.body, store.children(member.head)));
      if (answers.size() > before) {
        useful.push_back(member);
      }
    }
    interpretation = std::move(useful);
    std::erase_if(meaning, [](const auto& entry) { return entry.second.empty(); });
    return meaning;
  }

  void require_within(Meaning smaller, Meaning larger, std::string_view complaint) {
    for (const Term atom : atoms_) {
      const GroundAnswers& few = smaller[trial_.store.predicate(atom)];
      const GroundAnswers& many = larger[trial_.store.predicate(atom)];
      if (!std::includes(many.begin(), many.end(), few.begin(), few.end())) {
        trial_.require_same({"should be the smaller", few}, {"should be the larger", many},
                            trial_.store.children(atom),
                            fmt::format("{}, for {}", complaint, to_string(trial_.store, atom)));
      }
    }
  }

  /// Returns the last iterate.
  Interpretation check_convergent() {
    Interpretation iterate;
    Meaning meaning;
    for (bool grew = true; grew && !trial_.fault;) {
      iterate = apply_(iterate);
      Meaning next = meaning_of(iterate);
      require_within(meaning, next, "an iterate loses an answer");
      grew = next != meaning;
      meaning = std::move(next);
    }
    for (const Term atom : atoms_) {
      const Goal goal = goal_of(trial_.store, {.atoms = {atom}});
      const Expected least = reference(trial_.store, trial_.program, goal, trial_.limits);
      trial_.require_same(
          {"limit of the iterates", meaning[trial_.store.predicate(atom)]},
          {"ground reference", least.answers}, goal.variables,
          "the iterates miss the least fixpoint of " + to_string(trial_.store, atom));
    }
    return iterate;
  }

  void check_monotone(Interpretation larger) {
    // Atoms that the rules do not derive belong to the operator's domain too.
    for (const Term atom : atoms_) {
      std::vector<Term> values;
      for (const Term variable : trial_.store.children(atom)) {
        values.push_back(
            trial_.store.equal(variable, as_constant(trial_.random.pick(trial_.expected.over))));
      }
      larger.push_back({atom, {.test = trial_.store.conjunction(values)}});
    }
    trial_.random.shuffle(larger);
    Interpretation smaller = larger;
    smaller.resize(trial_.random.below(larger.size()));
    Interpretation of_smaller = apply_(smaller);
    Interpretation of_larger = apply_(larger);
    require_within(meaning_of(of_smaller), meaning_of(of_larger), "the operator is not monotone");
  }

  Trial& trial_;
  std::vector<Term> atoms_;
  Operator apply_;
  GroundModel database_;
};

/// The rules that the goal depends on, with the facts.
Program relevant_part(const Trial& trial) {
  Program part{trial.program.universe, {}, trial.program.facts};
  for (const std::vector<Rule>& level :
       levels_for(trial.store, trial.program.rules, trial.goal.body)) {
    part.rules.insert(part.rules.end(), level.begin(), level.end());
  }
  return part;
}

std::vector<fixpoint::ConstrainedLiteral> whole_fixpoint(const Trial& trial) {
  std::vector<fixpoint::ConstrainedLiteral> literals;
  for (const fixpoint::Layer& layer :
       fixpoint::fix(trial.store, relevant_part(trial), trial.limits)) {
    literals.insert(literals.end(), layer.atoms.begin(), layer.atoms.end());
    literals.insert(literals.end(), layer.negations.begin(), layer.negations.end());
  }
  return literals;
}

Term atom_of(const Store& store, Term literal) {
  return store.kind(literal) == Kind::Not ? store.children(literal)[0] : literal;
}

}  // namespace

void unfolding_is_continuous(Trial& trial) {
  const Program program = relevant_part(trial);
  OperatorCheck(trial, defined_atoms(trial.store, program.rules), [&](const Interpretation& known) {
    return unfolding::step(trial.store, program, known, trial.limits);
  }).run();
}

/// For the top stratum, over the finished ones below.
void consequence_is_continuous(Trial& trial) {
  Store& store = trial.store;
  const std::vector<Rule> top = levels_for(store, trial.program.rules, trial.goal.body).back();
  std::vector<fixpoint::ConstrainedLiteral> below = whole_fixpoint(trial);
  std::erase_if(below, [&](const fixpoint::ConstrainedLiteral& member) {
    return std::any_of(top.begin(), top.end(), [&](const Rule& rule) {
      return store.predicate(rule.head) == store.predicate(atom_of(store, member.literal));
    });
  });
  OperatorCheck(trial, defined_atoms(store, top), [&](const Interpretation& known) {
    std::vector<fixpoint::ConstrainedLiteral> all = below;
    for (const Rule& member : known) {
      all.push_back({member.head, {member.body.test, member.body.updates}});
    }
    Interpretation consequences;
    for (const auto& [atom, answer] :
         fixpoint::apply_t(store, top, all, trial.program.universe, trial.limits)) {
      consequences.push_back({atom, {{}, answer.updates, answer.constraint}});
    }
    return consequences;
  }).run();
}

/// The computation ends, with the whole of each predicate and of its complement.
void fixpoint_is_reached(Trial& trial) {
  Store& store = trial.store;
  std::map<std::pair<Symbol, bool>, GroundAnswers> reached;
  for (const auto& [literal, answer] : whole_fixpoint(trial)) {
    const Term atom = atom_of(store, literal);
    reached[{store.predicate(atom), atom == literal}].merge(instances(
        store, std::span(&answer, 1), store.children(atom), trial.expected.over, trial.limits));
  }
  for (const auto& [name, predicate] : predicates_of(store, relevant_part(trial))) {
    const Term atom = general_atom(store, name, predicate.arity);
    for (const bool positive : {true, false}) {
      const Goal goal =
          goal_of(store, positive ? Body{.atoms = {atom}} : Body{.test = store.negation(atom)});
      trial.require_same(
          {"fixpoint", reached[{name, positive}]},
          {"ground reference", reference(store, trial.program, goal, trial.limits).answers},
          goal.variables, "the fixpoint is wrong for " + to_string(store, goal));
    }
  }
}

}  // namespace udl::props::checks
