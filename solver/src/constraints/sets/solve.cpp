#include "solver/src/constraints/sets/solve.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/constraints/sets/counting.hpp"
#include "solver/src/constraints/sets/order.hpp"
#include "solver/src/constraints/sets/paths.hpp"
#include "solver/src/constraints/sets/prime_cover.hpp"

namespace udl::constraints {
namespace {

/// A question without quantifiers or linked hidden variables, as two nodes.
class Encoded {
 public:
  Encoded(Store& store, const Context& context, const Question& question,
          std::span<const Term> variables = {})
      : encoding_(store, context, question.formula, question.given, variables) {
    if (encoding_.has_empty_domain()) {
      return;
    }
    given_ = encoding_.node_of(question.given);
    holds_ = encoding_.node_of(question.formula);
    if (!question.hidden.empty()) {
      holds_ = encoding_.hiding(needed(), question.hidden);
      given_ = encoding_.hiding(given_, question.hidden);
    }
  }

  Encoding& encoding() { return encoding_; }
  Node needed() { return encoding_.diagram().both(holds_, given_); }

  std::vector<Node> cover(bool with_sets) {
    Diagram& diagram = encoding_.diagram();
    const Node allowed = diagram.either(holds_, diagram.without(Node::True, given_));
    return prime_cover(encoding_, needed(), allowed, with_sets);
  }

  Term paths(bool with_sets) { return disjunction_of_paths(encoding_, holds_, given_, with_sets); }

  /// The conjunction that a cube stands for.
  Term written(Node cube, bool with_sets) {
    std::vector<Term> literals;
    while (cube != Node::True) {
      const auto [entry, is_new] = first_literals_.try_emplace(cube);
      if (is_new) {
        const Level level = encoding_.diagram().level(cube);
        const Branch branch = encoding_.diagram().branches(cube).front();
        entry->second = {with_sets ? shortest_literal(level, branch.cells)
                                   : encoding_.comparisons(level, branch.cells),
                         branch.child};
      }
      literals.push_back(entry->second.first);
      cube = entry->second.second;
    }
    return encoding_.store().conjunction(literals);
  }

  /// Equivalent to "some value of the variable satisfies the cube".
  Term written_without(Node cube, Term variable) {
    Store& store = encoding_.store();
    Cells cells = encoding_.partition().universe();
    std::vector<Term> neighbours;
    std::vector<Term> literals;
    for (Node rest = cube; rest != Node::True;) {
      const Level level = encoding_.diagram().level(rest);
      const Branch branch = encoding_.diagram().branches(rest).front();
      rest = branch.child;
      const auto sides = store.children(encoding_.subject(level));
      if (encoding_.subject(level) == variable) {
        cells = intersection(cells, branch.cells);
      } else if (std::ranges::count(sides, variable) == 0) {
        literals.push_back(shortest_literal(level, branch.cells));
      } else if (const Term other = sides[sides[0] == variable ? 1 : 0]; says_equal(branch.cells)) {
        return substitute(store, written(cube, true), {{variable, other}});
      } else {
        neighbours.push_back(other);
      }
    }
    literals.push_back(one_is_free(cells, neighbours));
    return store.conjunction(literals);
  }

 private:
  Term shortest_literal(Level level, const Cells& cells) {
    return encoding_.literal(level, cells, encoding_.saved_by_negating(level, cells) > 0);
  }

  /// Says that the variables leave some value of the cells untaken.
  Term one_is_free(const Cells& cells, const std::vector<Term>& variables) {
    Store& store = encoding_.store();
    const std::vector<Value> values = encoding_.partition().values(cells, variables.size() + 1);
    if (values.size() > variables.size()) {
      return truth;
    }
    std::vector<Term> ways;
    for (const Value value : values) {
      std::vector<Term> avoided;
      for (const Term variable : variables) {
        avoided.push_back(store.not_equal(variable, encoding_.partition().constant(store, value)));
      }
      ways.push_back(store.conjunction(avoided));
    }
    return store.disjunction(ways);
  }

  Encoding encoding_;
  Node holds_ = Node::False;
  Node given_ = Node::False;
  /// Of a cube, with the cube of its other literals.
  boost::unordered_flat_map<Node, std::pair<Term, Node>> first_literals_;
};

/// The disjunction of `write(cube)`.
Term joined(Store& store, const Context& context, const std::vector<Node>& cubes,
            const auto& write) {
  std::vector<Term> disjuncts;
  std::size_t size = 0;
  for (const Node cube : cubes) {
    context.tick();
    disjuncts.push_back(write(cube));
    context.check_size(size += store.conjuncts(disjuncts.back()).size());
  }
  return store.disjunction(disjuncts);
}

class QuantifierEliminator {
 public:
  QuantifierEliminator(Store& store, const Context& context) : store_(store), context_(context) {}

  /// The same question, ready to be encoded.
  Question prepared(Question question) {
    question.formula = eliminated(question.formula);
    question.given = eliminated(question.given);
    const Term both = store_.conjunction({question.formula, question.given});
    if (least_linked(both, question.hidden)) {
      question.formula = unlinked(both, question.hidden);
      question.given = unlinked(question.given, question.hidden);
    }
    return question;
  }

  /// With `said`, which tells whether the formula stands under an even number of `not`, the
  /// quantifiers that are existential there stay.
  Term eliminated(Term formula, std::optional<bool> said = std::nullopt) {
    const Kind kind = store_.kind(formula);
    if (kind == Kind::Equal || kind == Kind::In || is_variable(formula)) {
      return formula;
    }
    if (const auto known = done_.find({formula, said}); known != done_.end()) {
      return known->second;
    }
    Term result = formula;
    if (is_quantifier(kind) && said != (kind == Kind::Exists)) {
      result = without_quantifier(formula);
    } else {
      const auto old = store_.children(formula);
      std::vector<Term> children;
      for (const Term child : old) {
        children.push_back(eliminated(child, said && kind == Kind::Not ? !*said : said));
      }
      result =
          std::ranges::equal(old, children) ? formula : store_.with_children(formula, children);
    }
    return done_[{formula, said}] = result;
  }

 private:
  Term without_quantifier(Term formula) {
    const Kind kind = store_.kind(formula);
    std::vector<Term> bound;
    for (; store_.kind(formula) == kind; formula = store_.children(formula)[1]) {
      bound.push_back(store_.children(formula)[0]);
    }
    const auto dual = [&](Term term) {
      return kind == Kind::Exists ? term : opposite(store_, term);
    };
    return dual(minimal_disjunction(store_, context_,
                                    {.formula = dual(eliminated(formula)), .hidden = bound}));
  }

  /// Of the variables that the formula compares with others, one with the fewest such.
  [[nodiscard]] std::optional<Term> least_linked(Term formula,
                                                 std::span<const Term> variables) const {
    if (variables.empty()) {
      return std::nullopt;
    }
    boost::unordered_flat_map<Term, std::size_t> links;
    for (const Term equality : subterms(store_, formula, Kind::Equal)) {
      for (const Term side : store_.children(equality)) {
        links[side] += links_variables(store_, equality) ? 1U : 0U;
      }
    }
    std::optional<std::pair<std::size_t, Term>> best;
    for (const Term variable : variables) {
      if (const std::size_t count = links[variable]; count > 0 && (!best || count < best->first)) {
        best = {count, variable};
      }
    }
    return best ? std::optional(best->second) : std::nullopt;
  }

  /// Eliminates the hidden variables that are compared with others. A diagram hides the rest.
  Term unlinked(Term formula, std::span<const Term> hidden) {
    while (const auto variable = least_linked(formula, hidden)) {
      std::vector<Term> with_it;
      std::vector<Term> others;
      for (const Term conjunct : store_.conjuncts(formula)) {
        (store_.occurs_free(*variable, conjunct) ? with_it : others).push_back(conjunct);
      }
      Encoded encoded(store_, context_, {.formula = store_.conjunction(with_it)});
      others.push_back(joined(store_, context_, encoded.cover(true),
                              [&](Node cube) { return encoded.written_without(cube, *variable); }));
      formula = store_.conjunction(others);
    }
    return formula;
  }

  Store& store_;
  const Context& context_;
  std::map<std::pair<Term, std::optional<bool>>, Term> done_;
};

}  // namespace

bool has_sets(const Store& store, Term formula) {
  return !subterms(store, formula, Kind::In).empty();
}

Term minimal_disjunction(Store& store, const Context& context, const Question& question) {
  Encoded encoded(store, context, QuantifierEliminator(store, context).prepared(question));
  return joined(store, context, encoded.cover(question.with_sets),
                [&](Node cube) { return encoded.written(cube, question.with_sets); });
}

Term disjoint_disjunction(Store& store, const Context& context, const Question& question) {
  return Encoded(store, context, QuantifierEliminator(store, context).prepared(question))
      .paths(question.with_sets);
}

std::string count_solutions(Store& store, const Context& context, const Question& question,
                            std::span<const Term> variables) {
  Encoded encoded(store, context, QuantifierEliminator(store, context).prepared(question),
                  variables);
  return count_of(encoded.encoding(), encoded.needed(), question.hidden);
}

Term without_universals(Store& store, const Context& context, Term formula) {
  return QuantifierEliminator(store, context).eliminated(formula, true);
}

}  // namespace udl::constraints
