// Names for the predicates and variables that a transformation adds to a program.
#pragma once

#include <cstddef>
#include <memory>
#include <set>
#include <string_view>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl {

class FreshNames {
 public:
  FreshNames(Store& store, const Program& program);
  /// Those of a program that are fresh for the goal too. This costs only the goal's size.
  FreshNames(FreshNames names, const Goal& goal);
  FreshNames(Store& store, const Program& program, const Goal& goal)
      : FreshNames(FreshNames(store, program), goal) {}

  Symbol predicate(std::string_view stem = "aux_") { return next(stem, predicates_made_); }
  Term variable() { return as_variable(next("_V", variables_made_)); }
  std::vector<Term> variables(std::size_t count);

 private:
  Symbol next(std::string_view stem, std::size_t& made);

  Store* store_;
  std::shared_ptr<const std::set<Symbol>> of_program_;
  std::set<Symbol> of_goal_;
  std::size_t predicates_made_ = 0;
  std::size_t variables_made_ = 0;
};

}  // namespace udl
