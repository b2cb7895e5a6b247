// Says which optimisations are on, and records what they do.
#pragma once

#include <cstddef>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/datalog/rule.hpp"
#include "solver/src/threads/callback.hpp"

namespace udl::datalog {

class Optimisations {
 public:
  Optimisations(const Plan& plan, Result& result) : plan_(plan), result_(result) {}

  [[nodiscard]] bool is_on(Optimisation which) const { return !plan_.disabled[index_of(which)]; }
  /// `line` is called only if the plan asks for text, and each text is kept once.
  void record(Optimisation which, bool fired, Callback<std::string()> line);

  [[nodiscard]] std::string name_of(std::size_t relation) const;
  /// With its positive atoms in this order, if one is given.
  [[nodiscard]] std::string text_of(const Rule& rule,
                                    std::span<const std::size_t> order = {}) const;
  /// In parentheses, unless there are none.
  [[nodiscard]] std::string listed(const Rule& rule, Words arguments) const;

 private:
  const Plan& plan_;
  Result& result_;
  std::set<std::pair<Optimisation, std::string>> lines_;
};

}  // namespace udl::datalog
