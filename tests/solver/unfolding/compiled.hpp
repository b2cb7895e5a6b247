// Text in, text out, for the tests of unfolding.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "udl/kernel/syntax.hpp"
#include "udl/solver/compile.hpp"

namespace udl::unfolding {

inline constexpr std::string_view papers_rules = R"(
  rem_man(X, Y) :- -dep_A(Y), emp_man(X, Y).
  rem_man(X, Y) :- -dep_A(Y), emp_man(X, Z), rem_man(Z, Y).
  ins_man(X) :- +dep_A(X), rem_man(X, Y).
  change_man(X) :- -emp_man(X, Y), dep_B(X), dep_A(Y).
  change_man(X) :- X = Y, +emp_man(X, Y), dep_B(X), not ins_man(X).)";

/// The program over the constants 1 to `size`, or over the open universe for 0.
inline std::string over(std::size_t size, std::string_view rules) {
  std::string text;
  for (std::size_t constant = 1; constant <= size; ++constant) {
    text += (constant == 1 ? "#universe " : ", ") + std::to_string(constant);
  }
  return text + (size == 0 ? "" : ". ") + std::string(rules);
}

/// One rule a line: those of `predicate`, or all.
inline std::string rules_for(const Store& store, const Program& program,
                             std::string_view predicate = {}) {
  std::string text;
  for (const Rule& rule : program.rules) {
    if (predicate.empty() || store.text(store.predicate(rule.head)) == predicate) {
      text += (text.empty() ? "" : "\n") + to_string(store, rule);
    }
  }
  return text;
}

inline std::string compiled(std::string_view source, std::string_view predicate = {},
                            const CompileOptions& options = {}) {
  Store store;
  return rules_for(store, compile(store, parse_program(store, source), options), predicate);
}

}  // namespace udl::unfolding
