// Symbolic results are equal when they stand for the same ground ones.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "props/src/reference/reference.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::props {

/// The ground answers over these constants that the answer constraints stand for.
GroundAnswers instances(Store& store, std::span<const Answer> answers,
                        std::span<const Term> variables, const std::vector<Symbol>& over,
                        const Limits& limits);

/// `X = b, +dep_A(b)` for each answer, in the order of their texts.
std::vector<std::string> lines_of(Store& store, const GroundAnswers& answers,
                                  std::span<const Term> variables);

}  // namespace udl::props
