// A clause with its variables and constants numbered, so that a join can keep them in an array.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/datalog/memory.hpp"

namespace udl::datalog {

/// A position in Rule::terms.
using Register = Word;
using Registers = std::vector<Register>;

/// Stands for a variable that occurs nowhere else.
inline constexpr Register anything = no_word;

struct Literal {
  std::size_t relation = 0;
  Registers arguments{};

  [[nodiscard]] std::size_t count(Register wanted) const {
    return static_cast<std::size_t>(std::count(arguments.begin(), arguments.end(), wanted));
  }
  /// The first, or the arity if there is none.
  [[nodiscard]] Word column_of(Register wanted) const {
    return static_cast<Word>(std::find(arguments.begin(), arguments.end(), wanted) -
                             arguments.begin());
  }
};

struct Call {
  const Computation* computation = nullptr;
  Register output = 0;
  Registers inputs{};
};

struct Rule {
  /// The position of the clause that it comes from.
  std::size_t clause = 0;
  /// The variable or constant that each register stands for.
  std::vector<Term> terms{};
  Literal head{};
  std::vector<Literal> positive{};
  std::vector<Literal> negative{};
  std::vector<std::pair<Register, Register>> different{};
  std::optional<Call> call{};
  std::size_t delay = 0;
  const Lookup* lookup = nullptr;

  [[nodiscard]] bool is_variable(Register argument) const {
    return argument != anything && udl::is_variable(terms[argument]);
  }
  [[nodiscard]] bool is_constant(Register argument) const {
    return argument != anything && udl::is_constant(terms[argument]);
  }
  /// How often each register occurs.
  [[nodiscard]] std::vector<Word> occurrences() const;
  /// Puts `anything` for each variable of a body atom that occurs only there.
  void forget_lone_variables();
};

Rule numbered(const Plan& plan, std::size_t clause);

}  // namespace udl::datalog
