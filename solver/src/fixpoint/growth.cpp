#include "solver/src/fixpoint/growth.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "solver/src/tuning.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::fixpoint {

bool Growth::Outline::operator<(const Outline& other) const {
  if (relation != other.relation) {
    return std::less{}(relation, other.relation);
  }
  if (mentioned != other.mentioned) {
    return mentioned < other.mentioned;
  }
  return std::lexicographical_compare(
      atoms.begin(), atoms.end(), other.atoms.begin(), other.atoms.end(),
      [](const ConstrainedAtom& a, const ConstrainedAtom& b) { return a.key() < b.key(); });
}

void Growth::add(Relation& relation, ConstrainedAtom atom, bool by_recursion) {
  if (context_.universe().is_finite()) {
    add_finite(relation, std::move(atom), by_recursion);
    return;
  }
  if (atom.locals == 0 || !(by_recursion || atom.unbounded)) {
    atom.lineage.ancestor = atom.lineage.ancestor_locals = 0;
    relation.add(context_, std::move(atom));
    return;
  }

  auto& [outline, fewest_locals] =
      *outlines_.try_emplace(outline_of(relation, atom), atom.locals).first;
  if (atom.unbounded || (fewest_locals < atom.locals && repeats(outline, atom))) {
    for (ConstrainedAtom each : outline.atoms) {
      each.lineage = {atom.lineage.rule, atom.lineage.variable};
      relation.add(context_, std::move(each));
    }
    return;
  }
  // Whatever could follow from an atom whose outline is unbounded would be unbounded too.
  if (relation.unbounded() != nullptr &&
      std::all_of(outline.atoms.begin(), outline.atoms.end(), [&](const ConstrainedAtom& each) {
        return relation.is_redundant(context_, each);
      })) {
    return;
  }
  fewest_locals = std::min(fewest_locals, atom.locals);
  ancestors_.push_back({atom.lineage.ancestor, atom.locals, &outline});
  atom.lineage.ancestor = static_cast<std::uint32_t>(ancestors_.size());
  atom.lineage.ancestor_locals = atom.locals;
  relation.add(context_, std::move(atom));
}

void Growth::add_finite(Relation& relation, ConstrainedAtom atom, bool by_recursion) const {
  // With more local variables than constants, ground atoms are the simpler description too.
  const std::size_t constants = context_.universe().constants().size();
  const bool has_few_instances = std::pow(constants, atom.variables()) <= tuning::few_instances;
  if (by_recursion && has_few_instances && !atom.is_ground() && !atom.updates.empty()) {
    add_instances(relation, std::move(atom), false);
  } else if (atom.locals > (by_recursion ? 0 : constants)) {
    add_instances(relation, std::move(atom), true);
  } else {
    relation.add(context_, std::move(atom));
  }
}

void Growth::add_instances(Relation& relation, ConstrainedAtom atom, bool only_locals) const {
  // One variable at a time, so that instances with the same updates merge early.
  ConstrainedAtoms pending;
  pending.push_back(std::move(atom));
  SolvedForm form;
  while (!pending.empty()) {
    AtomSet instances;
    for (ConstrainedAtom& next : pending) {
      const std::size_t first = only_locals ? next.head_variables : 0;
      if (first == next.variables()) {
        relation.add(context_, std::move(next));
        continue;
      }
      const Trial trial(form);
      form.assume(next.disequalities);
      Cubes values;
      for (const Symbol constant : context_.universe().constants()) {
        values.push_back({{numbered(first), as_constant(constant), true}});
      }
      for (auto& each : project_each(context_, form, values, next.arguments, next.updates)) {
        instances.insert(std::move(each));
      }
      instances.check_limits(context_);
    }
    pending = std::move(instances).take();
  }
}

Growth::Outline Growth::outline_of(const Relation& relation, const ConstrainedAtom& atom) const {
  const auto is_local = [&](Term term) {
    return is_variable(term) && number_of(term) >= atom.head_variables;
  };
  Outline outline{&relation, {}, {}};
  Updates kept;
  Updates dropped;
  for (const Update& update : atom.updates) {
    if (std::none_of(update.arguments.begin(), update.arguments.end(), is_local)) {
      kept.push_back(update);
      continue;
    }
    dropped.push_back(update);
    std::copy_if(update.arguments.begin(), update.arguments.end(),
                 std::back_inserter(outline.mentioned),
                 [&](Term term) { return is_variable(term) && !is_local(term); });
  }
  std::sort(outline.mentioned.begin(), outline.mentioned.end());
  outline.mentioned.erase(std::unique(outline.mentioned.begin(), outline.mentioned.end()),
                          outline.mentioned.end());

  SolvedForm form;
  const Cubes cases = applicability(context_, atom.disequalities, dropped, atom.head_variables);
  outline.atoms = project_each(context_, form, cases, atom.arguments, kept);
  for (ConstrainedAtom& each : outline.atoms) {
    each.unbounded = true;
  }
  return outline;
}

bool Growth::repeats(const Outline& outline, const ConstrainedAtom& atom) const {
  for (std::uint32_t ancestor = atom.lineage.ancestor; ancestor != 0;
       ancestor = ancestors_[ancestor - 1].parent) {
    if (ancestors_[ancestor - 1].outline == &outline &&
        ancestors_[ancestor - 1].locals < atom.locals) {
      return true;
    }
  }
  return false;
}

void require_finite(const Store& store, const Relation& relation) {
  const ConstrainedAtom* const atom = relation.unbounded();
  if (atom == nullptr) {
    return;
  }
  const Rule& rule = *atom->lineage.rule;
  throw LimitReached(
      Limit::InfiniteAnswers,
      fmt::format(
          "infinitely many answers: nothing binds `{}` in `{}`, and each round of recursion "
          "adds updates for another value of it; bind it, or give a finite universe",
          to_string(store, atom->lineage.variable), to_string(store, rule)),
      rule.origin.of(atom->lineage.variable));
}

}  // namespace udl::fixpoint
