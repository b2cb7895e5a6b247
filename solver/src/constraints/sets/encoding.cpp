#include "solver/src/constraints/sets/encoding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <limits>

#include "solver/src/constraints/sets/order.hpp"
#include "udl/kernel/error.hpp"

namespace udl::constraints {
namespace {

/// The operations on a diagram recurse once for each level.
constexpr std::size_t most_levels = 4000;

}  // namespace

Encoding::Encoding(Store& store, const Context& context, Term formula, Term given,
                   std::span<const Term> variables)
    : store_(store),
      context_(context),
      partition_(context, std::array{formula, given}),
      diagram_(context) {
  // A domain says nothing about which variables belong together.
  std::vector<Term> tested{formula};
  std::vector<std::pair<Term, Term>> about_one;
  for (const Term conjunct : store.conjuncts(given)) {
    if (const std::vector<Term> own = store.free_variables(conjunct); own.size() == 1) {
      about_one.emplace_back(own[0], conjunct);
    } else {
      tested.push_back(conjunct);
    }
  }
  for (const Term subject : ordered_subjects(store, partition_, tested)) {
    add_level(subject);
  }
  for (const auto& [variable, conjunct] : about_one) {
    narrow_domain(add_level(variable), conjunct);
  }
  for (const Term variable : variables) {
    add_level(variable);
  }
  for (const Term subject : subjects_) {
    for (const Term side : store.children(subject)) {
      is_linked_[levels_.at(side)] = is_linked_[levels_.at(subject)] = true;
      links_end_ = std::max({links_end_, levels_.at(side) + 1, levels_.at(subject) + 1});
    }
  }
}

Level Encoding::add_level(Term subject) {
  const auto [entry, is_new] = levels_.try_emplace(subject, levels());
  if (is_new) {
    subjects_.push_back(subject);
    domains_.push_back(partition_.universe());
    is_linked_.push_back(false);
  }
  if (subjects_.size() > most_levels) {
    throw LimitReached(Limit::Nesting,
                       fmt::format("with sets, a formula may have at most {} variables and "
                                   "equalities between variables",
                                   most_levels));
  }
  return entry->second;
}

void Encoding::narrow_domain(Level level, Term conjunct) {
  const Node node = node_of(conjunct);
  if (node != Node::True) {
    Cells& domain = domains_[level];
    domain = node == Node::False ? Cells() : intersection(domain, diagram_.branches(node)[0].cells);
  }
  has_empty_domain_ = has_empty_domain_ || domains_[level].empty();
  // They were aligned with the wider domain.
  nodes_ = {};
}

/// The same cells of the domain, in runs that begin and end at cells of it.
Cells Encoding::aligned(Level level, const Cells& cells) const {
  const Cells& domain = domains_[level];
  const auto align = [&](Cell bound) {
    const auto run = std::ranges::upper_bound(domain, bound, {}, &Run::end);
    if (run == domain.end()) {
      return end_of_cells;
    }
    return bound <= domain.front().begin ? 0 : std::max(bound, run->begin);
  };
  Cells result;
  for (const Run run : cells) {
    append_run(result, {align(run.begin), align(run.end)});
  }
  return result;
}

Node Encoding::node_of_literal(Term literal) {
  const Term left = store_.children(literal)[0];
  const Term right = store_.children(literal)[1];
  if (left == right) {
    return Node::True;
  }
  if (is_variable(right)) {
    return diagram_.test(levels_.at(literal), {{1, end_of_cells}});
  }
  if (is_constant(left)) {
    return intersection(partition_.of(left), partition_.of(right)).empty() ? Node::False
                                                                           : Node::True;
  }
  const Level level = levels_.at(left);
  return diagram_.test(level, aligned(level, partition_.of(right)));
}

Node Encoding::node_of(Term formula, bool holds) {
  const Kind kind = store_.kind(formula);
  if (kind == Kind::Not) {
    return node_of(store_.children(formula)[0], !holds);
  }
  if (const auto known = nodes_.find({formula, holds}); known != nodes_.end()) {
    return known->second;
  }
  context_.tick();
  Node node = Node::False;
  if (kind == Kind::And || kind == Kind::Or) {
    std::vector<Node> operands;
    for (const Term child : store_.children(formula)) {
      operands.push_back(node_of(child, holds));
    }
    node = (kind == Kind::And) == holds ? diagram_.all(std::move(operands))
                                        : diagram_.any(std::move(operands));
  } else {
    node = node_of_literal(formula);
    node = holds ? node : diagram_.without(Node::True, node);
  }
  nodes_.emplace(std::pair(formula, holds), node);
  return node;
}

Node Encoding::hiding(Node node, std::span<const Term> variables) {
  std::vector<bool> is_hidden(levels());
  Level end = 0;
  for (const Term variable : variables) {
    if (const auto found = levels_.find(variable); found != levels_.end()) {
      is_hidden[found->second] = true;
      end = std::max(end, found->second + 1);
    }
  }
  boost::unordered_flat_map<Node, Node> done;
  const std::function<Node(Node)> hide = [&](Node next) {
    const Level level = diagram_.level(next);
    if (level >= end) {
      return next;
    }
    if (const auto known = done.find(next); known != done.end()) {
      return known->second;
    }
    std::vector<Edge> edges;
    for (const Edge edge : diagram_.edges(next)) {
      edges.push_back({edge.end, hide(edge.child)});
    }
    Node result = diagram_.make(level, edges);
    if (is_hidden[level] && diagram_.level(result) == level) {
      result = diagram_.any_child(result);
    }
    return done[next] = result;
  };
  return hide(node);
}

void Encoding::assume_domains(SetForm& form) const {
  for (Level level = 0; level < links_end_; ++level) {
    if (is_linked(level) && is_variable(subject(level))) {
      follow(form, level, domain(level));
    }
  }
}

bool Encoding::follow(SetForm& form, Level level, const Cells& cells) const {
  if (is_variable(subject(level))) {
    return form.assume({{numbered(level), numbered(level), true}, &cells});
  }
  const auto sides = store_.children(subject(level));
  return form.assume({oriented(numbered(levels_.at(sides[0])), numbered(levels_.at(sides[1])),
                               says_equal(cells))});
}

bool Encoding::has_solution(Node node) {
  if (node == Node::False || diagram_.level(node) >= links_end_) {
    return node != Node::False;
  }
  SetForm form(context_, &partition_);
  assume_domains(form);
  boost::unordered_flat_set<Node> failed;
  return has_solution(node, form, failed);
}

/// `failed` holds the nodes that have no solution together with the form as it is.
bool Encoding::has_solution(Node node, SetForm& form, boost::unordered_flat_set<Node>& failed) {
  const Level level = diagram_.level(node);
  if (!failed.insert(level >= links_end_ ? Node::True : node).second) {
    return false;
  }
  context_.tick();
  if (level >= links_end_) {
    return form.is_solvable();
  }
  const std::size_t size = form.size();
  return std::ranges::any_of(diagram_.branches(node), [&](const Branch& branch) {
    if (!is_linked(level)) {
      return has_solution(branch.child, form, failed);
    }
    boost::unordered_flat_set<Node> failed_here;
    const bool found =
        follow(form, level, branch.cells) && has_solution(branch.child, form, failed_here);
    form.retract_to(size);
    return found;
  });
}

std::ptrdiff_t Encoding::saved_by_negating(Level level, const Cells& cells) const {
  const auto length = [this](const Cells& listed) -> std::ptrdiff_t {
    if (Partition::is_infinite(listed)) {
      return std::numeric_limits<std::int32_t>::max();
    }
    // One constant is written with `=` or `!=`, which is shorter than one range.
    const std::size_t written = partition_.written_length(listed);
    const bool is_one = written == 1 && partition_.values(listed, 2).size() == 1;
    return is_one ? 0 : static_cast<std::ptrdiff_t>(written);
  };
  return length(intersection(domain(level), cells)) - length(difference(domain(level), cells));
}

Term Encoding::literal(Level level, const Cells& cells, bool negated) {
  const Term tested = subject(level);
  if (!is_variable(tested)) {
    return says_equal(cells) ? tested : store_.negation(tested);
  }
  const Cells listed =
      negated ? difference(domain(level), cells) : intersection(domain(level), cells);
  const std::vector<Value> values = partition_.values(listed, 2);
  const Term positive = values.size() == 1
                            ? store_.equal(tested, partition_.constant(store_, values[0]))
                            : store_.in(tested, store_.set(partition_.non_integers(listed),
                                                           partition_.integers(listed)));
  return negated ? store_.negation(positive) : positive;
}

Term Encoding::comparisons(Level level, const Cells& cells) {
  if (!is_variable(subject(level))) {
    return literal(level, cells, false);
  }
  // Every value here is a constant of the formula or the universe, so they can be listed.
  const auto listed = [this](const Cells& some) {
    return partition_.values(some, Partition::is_infinite(some) ? 0 : SIZE_MAX);
  };
  const std::vector<Value> inside = listed(intersection(domain(level), cells));
  const bool may_negate = !Partition::is_infinite(domain(level)) || inside.empty();
  const std::vector<Value> outside =
      may_negate ? listed(difference(domain(level), cells)) : std::vector<Value>();
  const bool negated =
      inside.empty() || (may_negate && inside.size() > 1 && outside.size() <= inside.size());
  std::vector<Term> literals;
  for (const Value value : negated ? outside : inside) {
    const Term equality = store_.equal(subject(level), partition_.constant(store_, value));
    literals.push_back(negated ? store_.negation(equality) : equality);
  }
  return negated ? store_.conjunction(literals) : store_.disjunction(literals);
}

}  // namespace udl::constraints
