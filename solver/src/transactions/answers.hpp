#pragma once

#include <span>
#include <vector>

#include "udl/solver/transaction.hpp"

namespace udl {

/// Keeps the ground ones among the answers of a symbolic evaluator as rows.
Answers to_answers(const Store& store, std::span<const Term> variables,
                   std::span<const Answer> answers);

}  // namespace udl
