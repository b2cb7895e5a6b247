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
#include "udl/solver/fixpoint.hpp"

namespace udl::props::checks {
namespace {

/// Constrained atoms for T, and rules over extensional predicates for T^c.
using Interpretation = paper::Clauses;
using Operator = std::function<Interpretation(const Interpretation&)>;

class OperatorCheck {
 public:
  OperatorCheck(Check& check, const std::vector<Rule>& rules, Operator apply)
      : check_(check),
        goals_(general_goals(check.store, rules)),
        apply_(std::move(apply)),
        database_(check.store, check.expected.over, check.limits) {
    for (const auto& [predicate, rows] : check.program.facts) {
      database_.add_facts(predicate, rows);
    }
  }

  void run() { check_monotone(check_convergent()); }

 private:
  using Meaning = std::map<Symbol, GroundAnswers>;

  /// Also drops the members that add nothing, which keeps the iterates of T^c few.
  Meaning meaning_of(Interpretation& interpretation) {
    const Store& store = check_.store;
    Meaning meaning;
    Interpretation useful;
    for (const paper::Clause& member : interpretation) {
      GroundAnswers& answers = meaning[store.predicate(member.head)];
      const std::size_t before = answers.size();
      answers.merge(database_.solve(member.body, store.children(member.head)));
      if (answers.size() > before) {
        useful.insert(member);
      }
    }
    interpretation = std::move(useful);
    std::erase_if(meaning, [](const auto& entry) { return entry.second.empty(); });
    return meaning;
  }

  void require_within(Meaning smaller, Meaning larger, std::string_view complaint) {
    for (const Goal& goal : goals_) {
      const Term atom = goal.body.atoms.front();
      const GroundAnswers& few = smaller[check_.store.predicate(atom)];
      const GroundAnswers& many = larger[check_.store.predicate(atom)];
      if (!std::includes(many.begin(), many.end(), few.begin(), few.end())) {
        check_.require_same({"should be the smaller", few}, {"should be the larger", many},
                            check_.store.children(atom),
                            fmt::format("{}, for {}", complaint, to_string(check_.store, atom)));
      }
    }
  }

  /// Returns the last iterate.
  Interpretation check_convergent() {
    Interpretation iterate;
    Meaning meaning;
    for (bool grew = true; grew && !check_.fault;) {
      iterate = apply_(iterate);
      Meaning next = meaning_of(iterate);
      require_within(meaning, next, "an iterate loses an answer");
      grew = next != meaning;
      meaning = std::move(next);
    }
    for (const Goal& goal : goals_) {
      const Term atom = goal.body.atoms.front();
      const Expected least = reference(check_.store, check_.program, goal, check_.limits);
      check_.require_same(
          {"limit of the iterates", meaning[check_.store.predicate(atom)]},
          {"ground reference", least.answers}, goal.variables,
          "the iterates miss the least fixpoint of " + to_string(check_.store, atom));
    }
    return iterate;
  }

  void check_monotone(Interpretation larger) {
    // Atoms that the rules do not derive belong to the operator's domain too.
    for (const Goal& goal : goals_) {
      const Term atom = goal.body.atoms.front();
      std::vector<Term> values;
      for (const Term variable : check_.store.children(atom)) {
        values.push_back(
            check_.store.equal(variable, as_constant(check_.random.pick(check_.expected.over))));
      }
      larger.insert({atom, {.test = check_.store.conjunction(values)}});
    }
    Interpretation smaller = larger;
    std::erase_if(smaller, [&](const paper::Clause&) { return check_.random.chance(50); });
    Interpretation of_smaller = apply_(smaller);
    Interpretation of_larger = apply_(larger);
    require_within(meaning_of(of_smaller), meaning_of(of_larger), "the operator is not monotone");
  }

  Check& check_;
  /// One for each predicate that the operator defines.
  std::vector<Goal> goals_;
  Operator apply_;
  GroundModel database_;
};

Term atom_of(const Store& store, Term literal) {
  return store.kind(literal) == Kind::Not ? store.children(literal)[0] : literal;
}

paper::Clauses whole_fixpoint(const Check& check) {
  const Program part = check.relevant_part();
  Body every_predicate;
  for (const auto& [name, predicate] : predicates_of(check.store, part)) {
    every_predicate.atoms.push_back(general_atom(check.store, name, predicate.arity));
  }
  return paper::fix(check.context(), paper::stratification(check.store, part.rules), part.facts,
                    every_predicate);
}

/// For the top stratum, over the finished ones below.
void check_top_stratum(Check& check, decltype(paper::t_e)& t) {
  const Store& store = check.store;
  const std::vector<Rule> top = levels_for(store, check.program.rules, check.goal.body).back();
  Interpretation below = whole_fixpoint(check);
  std::erase_if(below, [&](const paper::Clause& member) {
    return std::any_of(top.begin(), top.end(), [&](const Rule& rule) {
      return store.predicate(rule.head) == store.predicate(atom_of(store, member.head));
    });
  });
  OperatorCheck(check, top, [&](Interpretation known) {
    known.insert(below.begin(), below.end());
    return t(check.context(), top, known);
  }).run();
}

/// The literals hold the whole of each predicate and of its complement.
void require_whole(Check& check, const paper::Clauses& literals, std::string_view source) {
  Store& store = check.store;
  GroundModel model(store, check.expected.over, check.limits);
  std::map<std::pair<Symbol, bool>, GroundAnswers> reached;
  for (const paper::Clause& literal : literals) {
    const Term atom = atom_of(store, literal.head);
    reached[{store.predicate(atom), atom == literal.head}].merge(
        model.solve(literal.body, store.children(atom)));
  }
  for (const auto& [name, predicate] : predicates_of(store, check.relevant_part())) {
    const Term atom = general_atom(store, name, predicate.arity);
    for (const Body& body : {Body{.atoms = {atom}}, Body{.test = store.negation(atom)}}) {
      const Goal goal = goal_of(store, body);
      check.require_same(
          {source, reached[{name, !body.atoms.empty()}]},
          {"ground reference", reference(store, check.program, goal, check.limits).answers},
          goal.variables, "the fixpoint is wrong for " + to_string(store, goal));
    }
  }
}

}  // namespace

void unfolding_is_continuous(Check& check) {
  const std::vector<Rule> rules = check.relevant_part().rules;
  OperatorCheck(check, rules, [&](const Interpretation& known) {
    return paper::t_c(check.context(), rules, known);
  }).run();
}

void consequence_is_continuous(Check& check) { check_top_stratum(check, paper::t_not); }

void extended_consequence_is_continuous(Check& check) { check_top_stratum(check, paper::t_e); }

void fixpoint_is_reached(Check& check) {
  require_whole(check, whole_fixpoint(check), "the paper's fixpoint");
  paper::Clauses literals;
  for (const auto& stratum : fix(check.store, check.relevant_part(), check.limits)) {
    for (const auto& members : {stratum.atoms, stratum.negations}) {
      for (const auto& [literal, answer] : members) {
        literals.insert({literal, {{}, answer.updates, answer.constraint}});
      }
    }
  }
  require_whole(check, literals, "udl fix");
}

}  // namespace udl::props::checks
