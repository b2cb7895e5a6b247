// Why a goal has its answers, why it has none, or why it aborts, in the program's own rules.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "udl/solver/transaction.hpp"

namespace udl {

namespace explanation {
struct Graph;
}  // namespace explanation

/// How much is explained.
struct ExplainOptions {
  /// How many answers get a derivation, in the order of their texts.
  std::size_t answers = 3;
  /// How many failing atoms are followed, one within another.
  std::size_t depth = 5;
};

/// Cheap to copy. It refers to the store, but not to the program, which may change.
class Explanation {
 public:
  /// Not for users: `explain` makes one.
  Explanation(const Store& store, std::shared_ptr<const explanation::Graph> graph);

  /// None if the goal would commit.
  [[nodiscard]] const std::optional<Abort>& abort() const;

  // Each ends with a newline.
  /// An indented tree, for people.
  [[nodiscard]] std::string text() const;
  /// One object on one line, as `udl explain --json` prints it.
  [[nodiscard]] std::string json() const;
  /// A picture, in Graphviz's language.
  [[nodiscard]] std::string dot() const;

 private:
  const Store* store_;
  std::shared_ptr<const explanation::Graph> graph_;
};

/// Changes nothing, and throws as `dry_run` does.
[[nodiscard]] Explanation explain(Store& store, const Program& program, const Goal& goal,
                                  const Options& options = {}, const ExplainOptions& extent = {});

}  // namespace udl
