#include "solver/src/constraints/satisfy.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <tuple>
#include <utility>

#include "kernel/internal/terms.hpp"
#include "solver/src/constraints/dnf.hpp"
#include "solver/src/constraints/learning.hpp"
#include "solver/src/constraints/sets/solve.hpp"
#include "solver/src/tuning.hpp"

namespace udl::constraints {
namespace {

bool is_literal(const SignedFormula& formula) {
  return formula.shape() == Shape::Comparison || formula.shape() == Shape::Membership;
}

/// Turns a formula into clauses. A disjunct that is not a literal gets a switch, a new Boolean
/// variable that implies it, so the clauses are linear in the formula.
class ClauseWriter {
 public:
  /// With a partition, no quantifier may be universal.
  ClauseWriter(const Context& context, const Partition* partition, Numbering& numbering,
               SetForm& form, ClauseSearch& search)
      : context_(context),
        store_(context.store()),
        partition_(partition),
        numbering_(numbering),
        form_(form),
        search_(search),
        next_number_(numbering.size()) {}

  /// What must hold whatever the switches say is assumed in the form at once.
  void require(const SignedFormula& formula, std::optional<Choice> guard = std::nullopt) {
    std::vector<SignedFormula> conjuncts = formula.operands(store_, Shape::All);
    std::stable_partition(conjuncts.begin(), conjuncts.end(), is_literal);
    for (const SignedFormula& conjunct : conjuncts) {
      context_.tick();
      if (conjunct.shape() == Shape::Some) {
        require_some(conjunct, guard);
      } else if (conjunct.shape() == Shape::Every) {
        require_every(conjunct, guard);
      } else if (is_literal(conjunct)) {
        add_clause(guard, std::array{assumption_of(conjunct)}, {});
      } else {
        require_any(conjunct, guard);
      }
    }
  }

 private:
  void require_some(SignedFormula formula, std::optional<Choice> guard) {
    Numbering::Scope scope(numbering_);
    for (; formula.shape() == Shape::Some; formula = formula.body(store_)) {
      scope.bind(store_.children(formula.term()).front(), numbered(next_number_++));
    }
    // The same term may speak of other variables in here.
    auto outer_switches = std::exchange(switches_, {});
    require(formula, guard);
    switches_ = std::move(outer_switches);
  }

  void require_every(const SignedFormula& formula, std::optional<Choice> guard) {
    // With a copy of what is certain, so that the cubes are worked out under it.
    const auto certain = form_.comparisons().assumed();
    for (const Literal& literal : certain.subspan(std::exchange(copied_, certain.size()))) {
      certain_.assume(literal);
    }
    for (const Cube& cube : Dnf(context_, numbering_, certain_).of(formula.opposite(store_))) {
      std::vector<Assumption> exits;
      for (const Literal& literal : cube) {
        exits.push_back({literal.opposite()});
      }
      add_clause(guard, exits, {});
    }
  }

  void require_any(const SignedFormula& formula, std::optional<Choice> guard) {
    std::vector<Assumption> literals;
    std::vector<Choice> switches;
    std::vector<std::pair<SignedFormula, Choice>> unwritten;
    for (const SignedFormula& operand : formula.operands(store_, Shape::Any)) {
      if (is_literal(operand)) {
        literals.push_back(assumption_of(operand));
        continue;
      }
      const auto [entry, is_new] = switches_.try_emplace(operand);
      if (is_new) {
        entry->second = search_.add_variable();
        unwritten.emplace_back(operand, entry->second);
      }
      switches.push_back(entry->second);
    }
    // A disequality asks least of the other clauses, so it is tried first.
    std::stable_partition(literals.begin(), literals.end(),
                          [](const Assumption& next) { return !next.literal.equal; });
    add_clause(guard, literals, switches);
    for (const auto& [operand, own] : unwritten) {
      require(operand, own);
    }
  }

  void add_clause(std::optional<Choice> guard, std::span<const Assumption> literals,
                  std::span<const Choice> switches) {
    if (!guard && literals.size() == 1 && switches.empty()) {
      if (!form_.assume(literals[0])) {
        search_.add_clause({});
      }
      return;
    }
    std::vector<Choice> choices;
    if (guard) {
      choices.push_back(negated(*guard));
    }
    for (const Assumption& literal : literals) {
      const std::optional<bool> known = form_.value(literal);
      if (known == true) {
        return;
      }
      if (!known) {
        choices.push_back(choice_of(literal));
      }
    }
    choices.insert(choices.end(), switches.begin(), switches.end());
    search_.add_clause(std::move(choices));
  }

  Assumption assumption_of(const SignedFormula& literal) {
    const auto sides = store_.children(literal.term());
    const Term left = numbering_.number(sides[0]);
    if (literal.shape() == Shape::Membership) {
      return {{left, left, literal.holds()}, &partition_->of(sides[1])};
    }
    return {oriented(left, numbering_.number(sides[1]), literal.holds())};
  }

  Choice choice_of(const Assumption& assumption) {
    const auto [left, right, equal] = assumption.literal;
    const auto [entry, is_new] = choices_.try_emplace(std::tuple(left, right, assumption.set));
    if (is_new) {
      entry->second = search_.add_variable(equal ? assumption : assumption.opposite());
    }
    return equal ? entry->second : negated(entry->second);
  }

  const Context& context_;
  const Store& store_;
  const Partition* partition_;
  Numbering& numbering_;
  SetForm& form_;
  ClauseSearch& search_;
  std::size_t next_number_;
  SolvedForm certain_;
  std::size_t copied_ = 0;
  std::map<SignedFormula, Choice> switches_;
  boost::unordered_flat_map<std::tuple<Term, Term, const Cells*>, Choice> choices_;
};

}  // namespace

std::optional<std::vector<Term>> satisfy(Store& store, const Context& context, Term formula,
                                         std::span<const Term> variables) {
  std::optional<Partition> partition;
  if (has_sets(store, formula)) {
    formula = without_universals(store, context, formula);
    partition.emplace(context, std::span(&formula, 1));
  }
  const Partition* const cells = partition ? &*partition : nullptr;
  Numbering numbering(variables);
  SetForm form(context, cells);
  for (const SignedFormula& disjunct : SignedFormula(store, formula).operands(store, Shape::Any)) {
    ClauseSearch search(context, form);
    ClauseWriter(context, cells, numbering, form, search).require(disjunct);
    if (search.solve()) {
      return form.solution(store, variables.size());
    }
    form.retract_to(0);
  }
  return std::nullopt;
}

std::optional<bool> solve_short_conjunction(const Store& store, Term formula) {
  if (store.kind(formula) != Kind::And ||
      store.children(formula).size() > tuning::longest_short_conjunction) {
    return std::nullopt;
  }
  // The sides of the equalities fill the array from its start, the others from its end.
  std::array<Term, 2 * tuning::longest_short_conjunction> sides{};
  std::size_t equal_end = 0;
  std::size_t unequal_start = sides.size();
  for (Term literal : store.children(formula)) {
    Kind kind = store.kind(literal);
    const bool negated = kind == Kind::Not;
    if (negated) {
      literal = store.children(literal).front();
      kind = store.kind(literal);
    }
    if (kind != Kind::Equal) {
      return std::nullopt;
    }
    const std::size_t place =
        negated ? unequal_start -= 2 : std::exchange(equal_end, equal_end + 2);
    std::copy_n(store.children(literal).begin(), 2, sides.begin() + place);
  }

  for (std::size_t i = 0; i < equal_end; i += 2) {
    const Literal equality = oriented(sides[i], sides[i + 1], true);
    if (is_constant(equality.left) && equality.left != equality.right) {
      return false;
    }
    for (Term& side : sides) {
      side = side == equality.left ? equality.right : side;
    }
  }
  for (std::size_t i = unequal_start; i < sides.size(); i += 2) {
    if (sides[i] == sides[i + 1]) {
      return false;
    }
  }
  return true;
}

}  // namespace udl::constraints
