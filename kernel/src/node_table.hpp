// Hash-consing: each compound term is stored once, and its index is its id.
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>

#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <span>

#include "kernel/internal/pages.hpp"
#include "udl/kernel/term.hpp"

namespace udl {

/// No term is deeper, so recursion over terms cannot overflow the stack.
inline constexpr std::size_t max_term_depth = 4000;

struct Node {
  Kind kind{};
  std::uint16_t depth = 0;
  Symbol predicate{};
  std::span<const Term> children{};
  /// A Bloom filter of its variables, which answers most "does it occur?" at once.
  std::uint64_t variables = 0;
};

constexpr std::uint64_t variable_bit(Term variable) {
  return std::uint64_t{1} << (static_cast<std::uint32_t>(variable) % 64U);
}

class NodeTable {
 public:
  NodeTable();
  NodeTable(const NodeTable&) = delete;
  NodeTable& operator=(const NodeTable&) = delete;
  ~NodeTable() = default;

  Term make(Kind kind, Symbol predicate, std::span<const Term> children);
  const Node& operator[](Term term) const { return nodes_[static_cast<std::size_t>(term)]; }

 private:
  /// Hashes and compares nodes and the ids of stored nodes alike.
  struct ByShape {
    using is_transparent = void;
    const NodeTable* table;

    [[nodiscard]] static const Node& node(const Node& node) { return node; }
    [[nodiscard]] const Node& node(Term term) const { return (*table)[term]; }
    std::size_t operator()(const auto& key) const { return hash(node(key)); }
    bool operator()(const auto& left, const auto& right) const {
      return same(node(left), node(right));
    }
  };

  static std::size_t hash(const Node& node);
  static bool same(const Node& left, const Node& right);

  detail::BulkVector<Node> nodes_;
  boost::unordered_flat_set<Term, ByShape, ByShape, detail::BulkAllocator<Term>> index_;
  std::pmr::monotonic_buffer_resource children_{page_resource()};
};

}  // namespace udl
