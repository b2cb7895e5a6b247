// Conjunctions in one trie of literals. A conjunction walks only the edges that it implies, and so
// finds one that it implies without being compared with each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::rewrite {

class LiteralTrie {
 public:
  /// There is at least one conjunction, and they are distinct.
  LiteralTrie(const Store& store, std::span<const Term> conjunctions);

  struct Query {
    std::function<bool(std::size_t)> accepts{};
    /// Asked about the literals that the conjunction lacks. If it is empty, none is implied.
    std::function<bool(Term)> implies{};
    /// Whether to ask about `X = c` and ground atoms too, of which a table has very many.
    bool may_imply_ground = false;
  };

  /// An accepted conjunction whose literals the one at `index` has or implies.
  std::optional<std::size_t> find(std::size_t index, const Query& query);

  /// The most variables and constants in one literal.
  [[nodiscard]] std::ptrdiff_t widest() const { return widest_; }

 private:
  using Index = std::uint32_t;

  struct Literal {
    Term term;
    bool ground;
    /// The query that last looked at it, and the answer.
    std::size_t query = 0;
    bool implied = false;
  };

  /// The children lie side by side, the ground ones last, each kind in the order of its literals.
  struct Node {
    Index literal = 0;
    Index first_child = 0;
    Index first_ground_child = 0;
    Index end_of_children = 0;
    std::optional<Index> conjunction{};
  };

  /// A conjunction on its way down, with the literals that are not yet on its path.
  struct Rest {
    Index conjunction;
    std::vector<Index> literals;
  };

  struct Branch {
    Index node;
    std::span<Rest> rests;
  };

  Index add_node(Index literal);
  Index lay_common_literals(Branch branch, std::vector<Index>& counts);
  void fork(Branch branch, std::vector<Branch>& pending);
  void follow(Index first, Index end, std::span<const Index> own, const Query* asking);

  std::vector<Literal> literals_;
  std::vector<std::vector<Index>> conjunctions_;
  std::vector<Node> nodes_;
  std::ptrdiff_t widest_ = 0;
  std::size_t queries_ = 0;
  std::vector<Index> to_visit_;
};

}  // namespace udl::rewrite
