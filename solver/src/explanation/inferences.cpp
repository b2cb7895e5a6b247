#include "solver/src/explanation/inferences.hpp"

#include <algorithm>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/tuning.hpp"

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

std::size_t InferenceWriter::add(const Forest& forest, DerivationId root) {
  start_naming(as_constants(grounding_.head_of(forest[root].instance)));
  return add_tree(forest, root);
}

std::size_t InferenceWriter::add(Term atom) {
  start_naming(store_.children(atom));
  return add_atom(atom);
}

std::size_t InferenceWriter::add(std::optional<std::size_t> rule, const Substitution& values) {
  std::vector<Term> constants;
  std::ranges::transform(values, std::back_inserter(constants), &Substitution::value_type::second);
  start_naming(constants);
  Inference inference = inference_of(rule, values);
  for (const Term atom : program_.written(rule).body.atoms) {
    inference.premises.push_back(add_atom(substitute(store_, atom, values)));
  }
  return intern(std::move(inference));
}

void InferenceWriter::start_naming(std::span<const Term> constants) {
  taken_ = {constants.begin(), constants.end()};
  unnamed_passed_ = 0;
}

Term InferenceWriter::next_unnamed() {
  while (taken_.contains(program_.unnamed(unnamed_passed_))) {
    ++unnamed_passed_;
  }
  return program_.unnamed(unnamed_passed_++);
}

std::size_t InferenceWriter::add_atom(Term atom) {
  if (!program_.is_derived(store_.predicate(atom))) {
    return intern({atom});
  }
  Forest forest;
  return add_tree(forest, shortest_derivations(grounding_, {&atom, 1}, forest).front().value());
}

// It has a stack of its own, because a derivation can be thousands of rules deep.
std::size_t InferenceWriter::add_tree(const Forest& forest, DerivationId root) {
  const InstanceId last = forest[root].instance;
  const Term top =
      store_.with_children(grounding_.rule_of(last).head, as_constants(grounding_.head_of(last)));
  std::map<std::pair<DerivationId, Term>, std::size_t> done;
  std::vector stack{frame_of(forest, root, top)};
  while (!stack.empty()) {
    Frame& frame = stack.back();
    std::vector<std::size_t>& premises = frame.inference.premises;
    if (premises.size() == frame.premises.size()) {
      done[{frame.derivation, frame.head}] = intern(std::move(frame.inference));
      stack.pop_back();
      continue;
    }
    const auto [atom, derivation] = frame.premises[premises.size()];
    if (!derivation) {
      premises.push_back(intern({atom}));
    } else if (const auto known = done.find({*derivation, atom}); known != done.end()) {
      premises.push_back(known->second);
    } else {
      stack.push_back(frame_of(forest, *derivation, atom));
    }
  }
  return done.at({root, top});
}

/// `head` is what the derivation's head is called in this tree.
InferenceWriter::Frame InferenceWriter::frame_of(const Forest& forest, DerivationId derivation,
                                                 Term head) {
  constexpr std::string_view work = "the steps of a derivation";
  grounding_.limits().check_time(work);
  grounding_.limits().check_rows(inferences_.size() * tuning::rows_per_search_node, work);
  const RecordedRule& rule = grounding_.rule_of(forest[derivation].instance);
  if (rule.kind == RecordedRule::Kind::Facts) {
    return {derivation, head, {head}};
  }
  Substitution values;
  std::multimap<Term, DerivationId> derived;
  unfold(forest, derivation, head, values, derived);
  Frame frame{derivation, head, inference_of(rule.source, values)};
  for (const Term atom : program_.written(rule.source).body.atoms) {
    auto& premise = frame.premises.emplace_back(substitute(store_, atom, values), std::nullopt);
    if (derived.contains(atom)) {
      premise.second = derived.extract(derived.lower_bound(atom)).mapped();
    }
  }
  return frame;
}

/// Collects the values of an instance and of its folds, and the derivation of each written atom.
void InferenceWriter::unfold(const Forest& forest, DerivationId derivation, Term head,
                             Substitution& values, std::multimap<Term, DerivationId>& premises) {
  const InstanceId instance = forest[derivation].instance;
  const std::vector<Term> own_head = as_constants(grounding_.head_of(instance));
  std::map<Term, Term> names;
  for (std::size_t at = 0; at < own_head.size(); ++at) {
    names.emplace(own_head[at], store_.children(head)[at]);
  }
  for (const auto& [variable, value] : grounding_.values_of(instance)) {
    if (!names.contains(value)) {
      names.emplace(value, program_.is_unnamed(value) ? next_unnamed() : value);
    }
    values.emplace_back(variable, names.at(value));
  }
  const std::vector<Term>& atoms = grounding_.rule_of(instance).premises;
  for (std::size_t at = 0; at < atoms.size(); ++at) {
    const DerivationId premise = forest[derivation].premises[at];
    if (grounding_.rule_of(forest[premise].instance).kind == RecordedRule::Kind::Fold) {
      unfold(forest, premise, substitute(store_, atoms[at], values), values, premises);
    } else {
      premises.emplace(atoms[at], premise);
    }
  }
}

/// Without its premises.
Inference InferenceWriter::inference_of(std::optional<std::size_t> rule,
                                        const Substitution& values) {
  const Rule& written = program_.written(rule);
  Inference inference{.rule = rule, .values = in_order(store_, written, values)};
  if (rule) {
    inference.atom = substitute(store_, written.head, values);
  }
  for (const Term test : store_.conjuncts(written.body.test)) {
    inference.tests.push_back(substitute(store_, test, values));
  }
  inference.updates = substitute(store_, Body{.updates = written.body.updates}, values).updates;
  return inference;
}

std::size_t InferenceWriter::intern(Inference inference) {
  const auto [entry, is_new] = known_.try_emplace(
      {inference.atom, inference.rule, inference.values, inference.premises}, inferences_.size());
  if (is_new) {
    inferences_.push_back(std::move(inference));
  }
  return entry->second;
}

std::vector<Term> InferenceWriter::updates_within(std::size_t inference) const {
  std::vector<Term> updates;
  std::set seen{inference};
  for (std::vector pending{inference}; !pending.empty();) {
    const Inference& next = inferences_[pending.back()];
    pending.pop_back();
    updates.insert(updates.end(), next.updates.begin(), next.updates.end());
    std::ranges::copy_if(next.premises, std::back_inserter(pending),
                         [&](std::size_t premise) { return seen.insert(premise).second; });
  }
  sort_unique(store_, updates);
  return updates;
}

}  // namespace udl::explanation
