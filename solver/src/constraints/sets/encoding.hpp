// Between formulas without quantifiers and a diagram. Each variable has a level. So has each
// equality between variables, as if it were a Boolean variable of its own; `has_solution` and
// `follow` know better.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "solver/src/constraints/set_form.hpp"
#include "solver/src/constraints/sets/diagram.hpp"

namespace udl::constraints {

class Encoding {
 public:
  /// For both formulas, and for more `variables` that they may lack.
  Encoding(Store& store, const Context& context, Term formula, Term given,
           std::span<const Term> variables);

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] const Partition& partition() const { return partition_; }
  [[nodiscard]] Diagram& diagram() { return diagram_; }

  [[nodiscard]] Level levels() const { return static_cast<Level>(subjects_.size()); }
  /// A variable, or an equality between two.
  [[nodiscard]] Term subject(Level level) const { return subjects_[level]; }
  /// The cells that the universe, and the conjuncts of `given` about it alone, leave a variable.
  /// Every edge takes in one of them, and the others go with a neighbour.
  [[nodiscard]] const Cells& domain(Level level) const { return domains_[level]; }
  /// If so, `given` has no solution, and nodes mean nothing.
  [[nodiscard]] bool has_empty_domain() const { return has_empty_domain_; }
  /// Whether it is an equality between variables, or a variable in one.
  [[nodiscard]] bool is_linked(Level level) const { return is_linked_[level]; }
  [[nodiscard]] bool has_links() const { return links_end_ > 0; }

  /// One of the two formulas, or a part of one.
  Node node_of(Term formula, bool holds = true);
  /// True where some values of these variables, which are not linked, make the node so.
  Node hiding(Node node, std::span<const Term> variables);

  /// A form with the domains of the linked variables, which are numbered by their levels.
  void assume_domains(SetForm& form) const;
  /// Assumes a branch of a linked level, and refers to its cells. False if that fails at once.
  bool follow(SetForm& form, Level level, const Cells& cells) const;
  bool has_solution(Node node);

  /// How many ranges and constants `not in` saves over `in` for a branch.
  [[nodiscard]] std::ptrdiff_t saved_by_negating(Level level, const Cells& cells) const;
  /// The literal for a branch. A negated one also holds outside the domain.
  Term literal(Level level, const Cells& cells, bool negated);
  /// The same with `=` and `!=` alone: a literal, or a conjunction or disjunction of them.
  Term comparisons(Level level, const Cells& cells);

 private:
  Level add_level(Term subject);
  void narrow_domain(Level level, Term conjunct);
  Node node_of_literal(Term literal);
  [[nodiscard]] Cells aligned(Level level, const Cells& cells) const;
  bool has_solution(Node node, SetForm& form, boost::unordered_flat_set<Node>& failed);

  Store& store_;
  const Context& context_;
  Partition partition_;
  Diagram diagram_;
  std::vector<Term> subjects_;
  boost::unordered_flat_map<Term, Level> levels_;
  std::vector<Cells> domains_;
  bool has_empty_domain_ = false;
  std::vector<bool> is_linked_;
  /// No level from this on is linked.
  Level links_end_ = 0;
  boost::unordered_flat_map<std::pair<Term, bool>, Node> nodes_;
};

/// Whether these cells of an equality's level are those where it holds.
inline bool says_equal(const Cells& cells) { return cells.front().begin > 0; }

}  // namespace udl::constraints
