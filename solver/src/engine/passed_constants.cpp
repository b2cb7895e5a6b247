#include "solver/src/engine/passed_constants.hpp"

#include <algorithm>
#include <cstddef>

#include "solver/src/tuning.hpp"

namespace udl::engine {
namespace {

/// Returns whether `choices` grew.
bool widen(Choices& choices, const Choices& more) {
  if (!choices) {
    return false;
  }
  const std::size_t before = choices->size();
  if (more) {
    choices->insert(more->begin(), more->end());
  }
  if (!more || choices->size() > tuning::most_passed_constants) {
    choices.reset();
  }
  return !choices || choices->size() > before;
}

}  // namespace

bool overlap(const Choices& left, const Choices& right) {
  return !left || !right ||
         std::ranges::any_of(*left, [&](Term constant) { return right->contains(constant); });
}

PassedConstants::PassedConstants(const Store& store, const FlatProgram& flat,
                                 const Dependencies& dependencies, const Limits& limits)
    : store_(store), flat_(flat), dependencies_(dependencies) {
  arguments_.try_emplace(store.predicate(flat.goal), store.children(flat.goal).size());
  // Callers come first, so only a recursion is visited more than once.
  for (std::size_t stratum = dependencies.strata().size(); stratum-- > 0;) {
    start_stratum(dependencies.strata()[stratum]);
    for (std::vector<Symbol> pending = dependencies.strata()[stratum].predicates;
         !pending.empty();) {
      const Symbol predicate = pending.back();
      pending.pop_back();
      if (dependencies.stratum_of(predicate) != stratum || !arguments_.contains(predicate)) {
        continue;
      }
      for (const std::size_t rule : dependencies.rules_of(predicate)) {
        limits.check_time("the constants that calls pass");
        pass_on(flat.rules[rule], pending);
      }
    }
  }
}

// What no rule calls, such as a reversed recursion, can be asked for any values.
void PassedConstants::start_stratum(const Stratum& stratum) {
  if (std::ranges::none_of(stratum.predicates,
                           [&](Symbol predicate) { return arguments_.contains(predicate); })) {
    for (const std::size_t rule : stratum.rules) {
      const Term head = flat_.rules[rule].head;
      arguments_.try_emplace(store_.predicate(head), store_.children(head).size());
    }
  }
}

void PassedConstants::pass_on(const Rule& rule, std::vector<Symbol>& widened) {
  const auto call = [&](Term atom, const std::map<Term, Choices>& variables) {
    if (store_.kind(atom) != Kind::Atom || !dependencies_.is_intensional(store_.predicate(atom))) {
      return;
    }
    const std::vector<Choices> passed = choices_of(atom, variables);
    auto [known, grew] = arguments_.try_emplace(store_.predicate(atom), passed);
    for (std::size_t at = 0; at < passed.size(); ++at) {
      grew = widen(known->second[at], passed[at]) || grew;
    }
    if (grew) {
      widened.push_back(store_.predicate(atom));
    }
  };
  const bool are_tests = flat_.test_predicates.contains(store_.predicate(rule.head));
  const auto variables = are_tests ? std::map<Term, Choices>() : head_variables(rule);
  for (const Term atom : rule.body.atoms) {
    call(atom, variables);
  }
  for (const Term literal : store_.conjuncts(rule.body.test)) {
    if (store_.kind(literal) == Kind::Not) {
      call(store_.children(literal).front(), {});
    }
  }
}

std::vector<Choices> PassedConstants::choices_in(const Rule& rule, Term part) const {
  return choices_of(part, head_variables(rule));
}

std::vector<Choices> PassedConstants::choices_of(Term part,
                                                 const std::map<Term, Choices>& variables) const {
  std::vector<Choices> choices;
  for (const Term argument : store_.children(part)) {
    if (is_constant(argument)) {
      choices.emplace_back(std::set{argument});
    } else {
      const auto variable = variables.find(argument);
      choices.push_back(variable == variables.end() ? std::nullopt : variable->second);
    }
  }
  return choices;
}

std::map<Term, Choices> PassedConstants::head_variables(const Rule& rule) const {
  const std::vector<Choices>& passed = arguments_.at(store_.predicate(rule.head));
  std::map<Term, Choices> variables;
  for (std::size_t at = 0; at < passed.size(); ++at) {
    if (passed[at]) {
      variables.emplace(store_.children(rule.head)[at], passed[at]);
    }
  }
  return variables;
}

}  // namespace udl::engine
