#pragma once

#include <algorithm>

#include "kernel/internal/substitution.hpp"
#include "udl/kernel/answer_certificate.hpp"
#include "udl/props/reference.hpp"

namespace udl::test {

/// In the form that the reference gives.
inline props::GroundAnswers claimed_answers(Store& store, const AnswersClaim& claim) {
  props::GroundAnswers claimed;
  for (const Body& answer : claim.answers) {
    Substitution values;
    for (const Term equality : store.conjuncts(answer.test)) {
      values.emplace_back(store.children(equality)[0], store.children(equality)[1]);
    }
    props::GroundAnswer ground{{}, answer.updates};
    for (const Term variable : claim.goal.variables) {
      ground.values.push_back(symbol_of(substitute(store, variable, values)));
    }
    std::ranges::sort(ground.updates);
    claimed.insert(ground);
  }
  return claimed;
}

}  // namespace udl::test
