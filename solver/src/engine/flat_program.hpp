// The form of program on which the passes before magic-sets work.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "solver/src/analysis/bindings.hpp"
#include "solver/src/analysis/fresh_names.hpp"
#include "udl/kernel/program.hpp"

namespace udl::engine {

/// A rule's index in the user's program. None for the goal.
using SourceRule = std::optional<std::size_t>;

/// A predicate with the same answers as another, quicker when just the `start` arguments are known.
struct Reversal {
  Symbol predicate{};
  Adornment start{};
};

struct FlatProgram {
  const Program* source = nullptr;
  FreshNames names;
  /// Its answers are the goal's.
  Term goal{};
  /// Each test is a conjunction of disequalities and negated atoms.
  std::vector<Rule> rules{};
  /// For each rule, what it came from.
  std::vector<SourceRule> sources{};
  /// The atoms in the rules of these predicates are tests: they bring no updates.
  std::set<Symbol> test_predicates{};
  std::map<Symbol, Reversal> reversals{};
  /// The facts of intensional predicates, each under a new extensional name.
  Database own_facts{};

  void add(Rule rule, SourceRule from) {
    rules.push_back(std::move(rule));
    sources.push_back(from);
  }

  /// Null if there are none.
  [[nodiscard]] const Rows* facts_of(Symbol predicate) const {
    for (const Database* const facts : {&own_facts, &source->facts}) {
      if (const auto entry = facts->find(predicate); entry != facts->end()) {
        return &entry->second;
      }
    }
    return nullptr;
  }
};

}  // namespace udl::engine
