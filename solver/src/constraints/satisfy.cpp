#include "solver/src/constraints/satisfy.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "solver/src/constraints/cover.hpp"
#include "solver/src/constraints/dnf.hpp"
#include "solver/src/tuning.hpp"

namespace udl::constraints {
namespace {

/// Turns a formula into cubes to avoid. A disjunct that is not a comparison gets a switch, a new
/// variable that turns it on by taking one certain value, so the cubes are linear in the formula.
class Obstacles {
 public:
  Obstacles(const Context& context, Numbering& numbering, SolvedForm& form)
      : context_(context),
        store_(context.store()),
        numbering_(numbering),
        form_(form),
        dnf_(context, numbering, form),
        next_number_(numbering.size()),
        // A Point gives a free variable the first constant, so a switch is off unless it is needed.
        on_(as_constant(context.universe().is_finite() ? context.universe().constants().back()
                                                       : Symbol{0})) {}

  /// What must hold in any case is assumed in the form at once.
  Cubes of(const SignedFormula& formula) && {
    require(formula, {});
    return std::move(cubes_);
  }

 private:
  /// `guard` is empty, or the switch that the formula depends on.
  void require(const SignedFormula& formula, const Cube& guard) {
    std::vector<SignedFormula> conjuncts = formula.operands(store_, Shape::All);
    std::stable_partition(conjuncts.begin(), conjuncts.end(), [](const SignedFormula& next) {
      return next.shape() == Shape::Comparison;
    });
    for (const SignedFormula& conjunct : conjuncts) {
      context_.tick();
      if (conjunct.shape() == Shape::Some) {
        require_some(conjunct, guard);
      } else if (conjunct.shape() == Shape::Every) {
        for (Cube& cube : dnf_.of(conjunct.opposite(store_))) {
          avoid(std::move(cube), guard);
        }
      } else {
        require_any(conjunct, guard);
      }
    }
  }

  void require_some(SignedFormula formula, const Cube& guard) {
    Numbering::Scope scope(numbering_);
    for (; formula.shape() == Shape::Some; formula = formula.body(store_)) {
      scope.bind(store_.children(formula.term()).front(), numbered(next_number_++));
    }
    require(formula, guard);
  }

  void require_any(const SignedFormula& formula, const Cube& guard) {
    Cube all_false;
    for (const SignedFormula& operand : formula.operands(store_, Shape::Any)) {
      if (operand.shape() == Shape::Comparison) {
        all_false.push_back(dnf_.literal_of(operand).opposite());
      } else {
        const Literal is_on{numbered(next_number_++), on_, true};
        all_false.push_back(is_on.opposite());
        require(operand, {is_on});
      }
    }
    avoid(std::move(all_false), guard);
  }

  void avoid(Cube cube, const Cube& guard) {
    cube.insert(cube.end(), guard.begin(), guard.end());
    if (std::any_of(cube.begin(), cube.end(),
                    [&](const Literal& literal) { return form_.value(literal) == false; })) {
      return;
    }
    std::erase_if(cube, [&](const Literal& literal) { return form_.value(literal).has_value(); });
    if (cube.size() == 1) {
      form_.assume(cube.front().opposite());
    } else {
      sort_literals(cube);
      cubes_.push_back(std::move(cube));
    }
  }

  const Context& context_;
  const Store& store_;
  Numbering& numbering_;
  SolvedForm& form_;
  Dnf dnf_;
  std::size_t next_number_;
  Term on_;
  Cubes cubes_;
};

/// Extends the form so that its Point satisfies the formula, if that can be done.
bool make_true(const Context& context, Numbering& numbering, SolvedForm& form,
               const SignedFormula& formula) {
  // With one constant there is nothing to choose, and a switch could not be off.
  if (const auto constants = context.universe().constants(); constants.size() == 1) {
    for (std::size_t i = 0; i < numbering.size(); ++i) {
      form.assume({numbered(i), as_constant(constants.front()), true});
    }
    return !Dnf(context, numbering, form).of(formula).empty();
  }
  const Cubes obstacles = Obstacles(context, numbering, form).of(formula);
  return Cover(context, obstacles).escape(form);
}

}  // namespace

std::optional<std::vector<Term>> satisfy(const Context& context, Term formula,
                                         std::span<const Term> variables) {
  Numbering numbering(variables);
  SolvedForm form;
  const Store& store = context.store();
  for (const SignedFormula& disjunct : SignedFormula(store, formula).operands(store, Shape::Any)) {
    const Trial trial(form);
    if (make_true(context, numbering, form, disjunct)) {
      std::vector<Term> values = numbering.numbers(variables);
      std::transform(values.begin(), values.end(), values.begin(),
                     Point::in(context, form).value());
      return values;
    }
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
