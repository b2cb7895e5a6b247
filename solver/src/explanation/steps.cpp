// Walks a way with a stack of its own, because a derivation can be thousands of steps deep.
#include "solver/src/explanation/steps.hpp"

#include <algorithm>

#include "solver/src/explanation/shortest.hpp"

namespace udl::explanation {

Substitution in_order(const Store& store, const Rule& rule, const Substitution& values) {
  Substitution ordered;
  for (const Term variable : free_variables(store, parts_of(rule))) {
    const auto value = std::ranges::find(values, variable, &Substitution::value_type::first);
    if (value != values.end()) {
      ordered.push_back(*value);
    }
  }
  return ordered;
}

std::size_t Steps::add(const Forest& forest, std::size_t root) {
  const Term top = forest[root].instance->head;
  const auto constants = store_.children(top);
  Partial taken{.atoms = {constants.begin(), constants.end()}};
  std::map<std::pair<std::size_t, Term>, std::size_t> done;
  std::vector stack{enter(forest, root, top, taken)};
  while (!stack.empty()) {
    Frame& frame = stack.back();
    const Way& way = forest[frame.way];
    const std::vector<Term>& atoms = way.instance->rule->body.atoms;
    std::vector<std::size_t>& premises = frame.step.premises;
    if (way.instance->is_fact || premises.size() == atoms.size()) {
      done[{frame.way, frame.head}] = intern(std::move(frame.step));
      stack.pop_back();
      continue;
    }
    const Term atom = substitute(store_, atoms[premises.size()], frame.step.values);
    if (!tabling_.part().derives(store_, atom)) {
      premises.push_back(intern({atom}));
    } else if (const auto step = done.find({way.premises[frame.derived], atom});
               step != done.end()) {
      premises.push_back(step->second);
      ++frame.derived;
    } else {
      stack.push_back(enter(forest, way.premises[frame.derived], atom, taken));
    }
  }
  return done.at({root, top});
}

std::size_t Steps::add(Term atom) {
  if (!tabling_.part().derives(store_, atom)) {
    return intern({atom});
  }
  Forest forest;
  return add(forest, shortest(tabling_, tabling_.candidates(atom), forest).value());
}

/// `head` is what the way's head is called in this derivation.
Steps::Frame Steps::enter(const Forest& forest, std::size_t way, Term head, Partial& taken) {
  constexpr std::string_view work = "the steps of a derivation";
  tabling_.limits().check_time(work);
  tabling_.limits().check_rows(steps_.size() * rows_per_entry, work);
  const Instance& instance = *forest[way].instance;
  if (instance.is_fact) {
    return {way, head, {head}};
  }
  std::map<Term, Term> names;
  for (std::size_t at = 0; at < store_.children(head).size(); ++at) {
    names.emplace(store_.children(instance.head)[at], store_.children(head)[at]);
  }
  const Rule& rule = *instance.rule;
  Inference step{.rule = tabling_.index_of(rule),
                 .values = in_order(store_, rule, instance.values)};
  for (auto& [variable, value] : step.values) {
    if (tabling_.is_unnamed(value) && !names.contains(value)) {
      names.emplace(value, taken.atoms.emplace_back(tabling_.domain(taken).back()));
    }
    value = names.contains(value) ? names.at(value) : value;
  }
  step.atom = step.rule ? std::optional(head) : std::nullopt;
  for (const Term test : store_.conjuncts(rule.body.test)) {
    step.tests.push_back(substitute(store_, test, step.values));
  }
  step.updates = substitute(store_, Body{.updates = rule.body.updates}, step.values).updates;
  return {way, head, std::move(step)};
}

std::size_t Steps::intern(Inference step) {
  const auto [entry, is_new] =
      known_.try_emplace({step.atom, step.rule, step.values, step.premises}, steps_.size());
  if (is_new) {
    steps_.push_back(std::move(step));
  }
  return entry->second;
}

std::vector<Term> Steps::updates_within(std::size_t step) const {
  std::vector<Term> updates;
  std::vector<bool> is_used(step + 1);
  is_used[step] = true;
  for (std::size_t at = step + 1; at-- > 0;) {
    if (is_used[at]) {
      std::ranges::copy(steps_[at].updates, std::back_inserter(updates));
      for (const std::size_t premise : steps_[at].premises) {
        is_used[premise] = true;
      }
    }
  }
  sort_unique(store_, updates);
  return updates;
}

}  // namespace udl::explanation
