#include "solver/src/fixpoint/consequences.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "rewrite/internal/strategies.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/constraints/point.hpp"

namespace udl::fixpoint {
namespace {

using clauses::Clause;
using clauses::Role;

Updates united(const Updates& a, Updates b) {
  if (a.empty()) {
    return b;
  }
  Updates both;
  both.reserve(a.size() + b.size());
  std::set_union(a.begin(), a.end(), std::make_move_iterator(b.begin()),
                 std::make_move_iterator(b.end()), std::back_inserter(both));
  return both;
}

/// The derivation is traced through the recursive atom with the most local variables. The variable
/// to blame is one that the round adds, if there is one, rather than one that it only passes on.
Lineage inherited(Lineage lineage, bool unbounded, const ConstrainedAtom& atom, bool is_recursive) {
  const bool adds_locals = atom.locals > 0 && (!is_recursive || lineage.rule == nullptr);
  if (!unbounded && (atom.unbounded || adds_locals)) {
    lineage.rule = atom.lineage.rule;
    lineage.variable = atom.lineage.variable;
  }
  if (is_recursive && atom.lineage.ancestor_locals > lineage.ancestor_locals) {
    lineage.ancestor = atom.lineage.ancestor;
    lineage.ancestor_locals = atom.lineage.ancestor_locals;
  }
  return lineage;
}

/// In the open universe, a variable that only has to miss some facts can be an unnamed constant.
/// Drops the negated atoms that this makes true, whose Comp could be large for every other value.
void drop_tests_that_always_hold(Clause& clause, Interpretation& interpretation) {
  clauses::Renumbering needed;
  needed.meet(clause.head);
  for (const clauses::Literal& literal : clause.body) {
    const bool misses_facts =
        literal.role() == Role::Negated &&
        interpretation.has_only_named_constants(literal.predicate(), literal.arguments.size());
    if (!misses_facts && !literal.is_disequality()) {
      needed.meet(literal.arguments);
    }
  }
  std::erase_if(clause.body, [&](const clauses::Literal& literal) {
    return literal.role() == Role::Negated &&
           std::any_of(literal.arguments.begin(), literal.arguments.end(), [&](Term argument) {
             return is_variable(argument) && !needed.has_met(argument);
           });
  });
}

/// The calls come first, and so do their variables.
std::optional<Clause> clause_to_join(Store& store, const Context& context,
                                     Interpretation& interpretation, const Rule& rule) {
  rewrite::Rewriter rewriter(store, context.universe(), context.limits());
  Rule exposed{rule.head, rule.body};
  exposed.body.test = expose_conjuncts(rewriter, rule.body.test).result;
  std::optional<Clause> clause = clauses::to_clause(store, exposed);
  if (!clause) {
    return std::nullopt;
  }
  if (!context.universe().is_finite()) {
    drop_tests_that_always_hold(*clause, interpretation);
  }
  std::stable_partition(clause->body.begin(), clause->body.end(),
                        [](const auto& literal) { return literal.role() == Role::Call; });
  clauses::Renumbering order;
  for (const clauses::Literal& literal : clause->body) {
    order.meet(literal.arguments);
  }
  order.meet(clause->head);
  renumber(*clause, order);
  return clause;
}

}  // namespace

Consequences::Consequences(Store& store, const Context& context, Interpretation& interpretation,
                           const Rule& rule)
    : context_(context),
      source_(rule),
      clause_(clause_to_join(store, context, interpretation, rule)),
      dnf_(context, numbering_, form_,
           [&interpretation](Symbol predicate, std::span<const Term> arguments, bool holds) {
             return interpretation.where(predicate, arguments, holds);
           }) {
  for (const Term atom : rule.body.atoms) {
    relations_.push_back(&interpretation.atoms(store.predicate(atom), store.children(atom).size()));
  }
  if (!clause_) {
    return;
  }
  std::vector<Term> variables(clause_->names.size());
  std::transform(clause_->names.begin(), clause_->names.end(), variables.begin(), as_variable);
  numbering_ = constraints::Numbering(variables);
  std::vector<Term> updates;
  for (const clauses::Literal& literal : clause_->body) {
    formulas_.push_back(to_term(store, literal, variables));
    if (is_update(literal.role())) {
      updates.push_back(formulas_.back());
    }
  }
  updates_ = numbering_.updates(store, updates);
}

std::vector<Range> Consequences::everything() const {
  std::vector<Range> ranges;
  for (const Relation* relation : relations_) {
    ranges.push_back({0, relation->atoms().size()});
  }
  return ranges;
}

ConstrainedAtoms Consequences::from(std::span<const Range> ranges,
                                    std::optional<std::size_t> first) {
  const auto is_empty = [](const Range& range) { return range.begin == range.end; };
  if (!clause_ || std::any_of(ranges.begin(), ranges.end(), is_empty)) {
    return {};
  }
  std::vector<JoinStep>& steps = plans_[first];
  if (steps.empty()) {
    steps = join_order(*clause_, relations_, first);
  }

  // A partial result is a constrained atom over the variables that are still needed.
  ConstrainedAtoms partials(1);
  std::span<const Term> variables;
  const std::size_t first_unused = numbering_.size();
  for (auto step = steps.begin(); step != steps.end() && !partials.empty(); ++step) {
    is_last_ = step + 1 == steps.end();
    for (const ConstrainedAtom& partial : partials) {
      context_.tick();
      const Trial trial(form_);
      const Collected before{assume_instance(form_, partial, variables, first_unused).value(),
                             partial.lineage, partial.unbounded, first_unused + partial.locals};
      if (!step->literal) {
        conclude(*step, before);
      } else if (*step->literal < ranges.size()) {
        join(*step, ranges[*step->literal], before);
      } else {
        test(*step, before);
      }
    }
    partials = std::exchange(results_, {}).take();
    variables = step->kept;
    verdicts_.clear();
  }
  return partials;
}

void Consequences::join(const JoinStep& step, const Range& range, const Collected& before) {
  const Relation* const relation = relations_[*step.literal];
  const std::span<const Term> arguments = clauses::span_of(clause_->body[*step.literal].arguments);
  std::vector<Term> query(arguments.begin(), arguments.end());
  for (Term& term : query) {
    term = form_.find(term);
  }
  // If all matches would give the same result, one is enough.
  const bool one_is_enough =
      relation->is_ground() && !relation->has_updates() && relation->unbounded() == nullptr &&
      std::all_of(query.begin(), query.end(), [&](Term term) {
        return is_constant(term) || std::binary_search(step.own.begin(), step.own.end(), term);
      });
  const auto matches = relation->matching(query);
  for (auto place = matches.from(range.begin); place && *place < range.end;
       place = matches.from(*place + 1)) {
    context_.tick();
    const Trial trial(form_);
    const ConstrainedAtom& atom = relation->atoms()[*place];
    if (auto updates = assume_instance(form_, atom, arguments, before.first_unused)) {
      conclude(step, {united(before.updates, std::move(*updates)),
                      inherited(before.lineage, before.unbounded, atom, range.is_recursive),
                      before.unbounded || atom.unbounded, before.first_unused + atom.locals});
      if (one_is_enough) {
        return;
      }
    }
  }
}

void Consequences::test(const JoinStep& step, const Collected& before) {
  const constraints::SignedFormula formula(context_.store(), formulas_[*step.literal]);
  std::vector<Term> values;
  for (const Term argument : clause_->body[*step.literal].arguments) {
    if (!std::binary_search(step.own.begin(), step.own.end(), argument)) {
      values.push_back(form_.find(argument));
    }
  }
  if (std::all_of(values.begin(), values.end(), is_constant)) {
    const auto [verdict, is_new] = verdicts_.try_emplace(std::move(values));
    if (is_new) {
      verdict->second = !dnf_.of(formula, step.own).empty();
    }
    if (verdict->second) {
      conclude(step, before);
    }
    return;
  }
  for (const Cube& cube : dnf_.of(formula, step.own)) {
    context_.tick();
    const Trial trial(form_);
    if (form_.assume(cube)) {
      conclude(step, before);
    }
  }
}

void Consequences::conclude(const JoinStep& step, Collected collected) {
  if (!form_.assume(step.disequalities) || !is_solvable(context_, form_)) {
    return;
  }
  if (is_last_ && !updates_.empty()) {
    collected.updates = united(updates_, std::move(collected.updates));
  }
  if (const auto local =
          collected.unbounded ? std::nullopt : newly_local(step, collected.updates)) {
    collected.lineage.rule = &source_;
    collected.lineage.variable = numbering_.leaf(*local);
  }
  ConstrainedAtoms atoms;
  project(context_, form_, step.kept, std::move(collected.updates), atoms);
  for (ConstrainedAtom& atom : atoms) {
    atom.lineage = collected.lineage;
    atom.unbounded = collected.unbounded;
    results_.insert(std::move(atom));
  }
  results_.check_limits(context_);
}

/// A variable of the rule that, from this step on, only updates mention.
std::optional<Term> Consequences::newly_local(const JoinStep& step, const Updates& updates) const {
  for (const Term variable : step.finished) {
    const Term value = updates.empty() ? Term{} : form_.find(variable);
    const auto has_it = [&](std::span<const Term> terms) {
      return std::any_of(terms.begin(), terms.end(),
                         [&](Term term) { return form_.find(term) == value; });
    };
    if (is_variable(value) && !has_it(step.kept) &&
        std::any_of(updates.begin(), updates.end(),
                    [&](const Update& update) { return has_it(update.arguments); })) {
      return variable;
    }
  }
  return std::nullopt;
}

}  // namespace udl::fixpoint
