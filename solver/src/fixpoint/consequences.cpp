#include "solver/src/fixpoint/consequences.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "solver/src/constraints/point.hpp"

namespace udl::fixpoint {
namespace {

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
  if (is_recursive && atom.lineage.step_locals > lineage.step_locals) {
    lineage.step = atom.lineage.step;
    lineage.step_locals = atom.lineage.step_locals;
  }
  return lineage;
}

}  // namespace

Consequences::Consequences(const Context& context, Interpretation& interpretation, const Rule& rule,
                           std::span<const Term> head_arguments)
    : context_(context),
      source_(rule),
      rule_(context, interpretation, rule.body, head_arguments),
      form_(rule_.equalities),
      dnf_(context, rule_.numbering, form_,
           [&interpretation](Symbol predicate, std::span<const Term> arguments, bool holds) {
             return interpretation.where(predicate, arguments, holds);
           }) {}

std::vector<Range> Consequences::everything() const {
  std::vector<Range> ranges;
  for (const auto& atom : rule_.atoms) {
    ranges.push_back({0, atom.relation->atoms().size()});
  }
  return ranges;
}

ConstrainedAtoms Consequences::from(std::span<const Range> ranges,
                                    std::optional<std::size_t> first) {
  const auto is_empty = [](const Range& range) { return range.begin == range.end; };
  if (!rule_.is_solvable || std::any_of(ranges.begin(), ranges.end(), is_empty)) {
    return {};
  }
  std::vector<Step>& steps = plans_[first];
  if (steps.empty()) {
    steps = plan(rule_, first);
  }

  // A partial result is a constrained atom over the variables that are still needed.
  ConstrainedAtoms partials(1);
  std::span<const Term> variables;
  const std::size_t first_unused = rule_.numbering.size();
  for (auto step = steps.begin(); step != steps.end() && !partials.empty(); ++step) {
    is_last_ = step + 1 == steps.end();
    for (const ConstrainedAtom& partial : partials) {
      context_.tick();
      const Trial trial(form_);
      const Collected before{assume_instance(form_, partial, variables, first_unused).value(),
                             partial.lineage, partial.unbounded, first_unused + partial.locals};
      if (step->atom) {
        join(*step, ranges[*step->atom], before);
      } else if (step->test) {
        test(*step, before);
      } else {
        conclude(*step, before);
      }
    }
    partials = std::exchange(results_, {}).take();
    variables = step->kept;
    verdicts_.clear();
  }
  return partials;
}

void Consequences::join(const Step& step, const Range& range, const Collected& before) {
  const auto& [relation, arguments] = rule_.atoms[*step.atom];
  std::vector<Term> query = arguments;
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

void Consequences::test(const Step& step, const Collected& before) {
  const auto& [formula, variables] = rule_.tests[*step.test];
  std::vector<Term> values;
  for (const Term variable : variables) {
    if (!std::binary_search(step.own.begin(), step.own.end(), variable)) {
      values.push_back(form_.find(variable));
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

void Consequences::conclude(const Step& step, Collected collected) {
  if (!form_.assume(step.disequalities) || !is_solvable(context_, form_)) {
    return;
  }
  if (is_last_ && !rule_.updates.empty()) {
    collected.updates = united(rule_.updates, std::move(collected.updates));
  }
  if (const auto local =
          collected.unbounded ? std::nullopt : newly_local(step, collected.updates)) {
    collected.lineage.rule = &source_;
    collected.lineage.variable = rule_.numbering.leaf(*local);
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
std::optional<Term> Consequences::newly_local(const Step& step, const Updates& updates) const {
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
