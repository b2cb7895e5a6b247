#include <algorithm>
#include <array>
#include <compare>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

#include "kernel/internal/sets.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/symbol_table.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/node_table.hpp"
#include "udl/kernel/term.hpp"

namespace udl {
namespace {

void require(bool condition, const char* complaint) {
  if (!condition) {
    throw std::invalid_argument(complaint);
  }
}

/// `in` sorts with `=`, so that the literals of one variable stay together.
Kind sorting_kind(Kind kind) { return kind == Kind::In ? Kind::Equal : kind; }

/// For integers in their plain spelling.
std::strong_ordering by_value(std::string_view left, std::string_view right) {
  if (left.starts_with('-') != right.starts_with('-')) {
    return left.starts_with('-') ? std::strong_ordering::less : std::strong_ordering::greater;
  }
  if (left.starts_with('-')) {
    std::swap(left, right);
  }
  return left.size() == right.size() ? left <=> right : left.size() <=> right.size();
}

}  // namespace

class Store::Tables {
 public:
  SymbolTable symbols;
  NodeTable nodes;

  [[nodiscard]] Kind kind(Term term) const {
    if (is_leaf(term)) {
      return is_variable(term) ? Kind::Variable : Kind::Constant;
    }
    return nodes[term].kind;
  }

  Term application(Kind kind, Symbol predicate, std::span<const Term> arguments) {
    require(is_name(symbols.text(predicate)), "a predicate's name starts with a lower-case letter");
    require(std::ranges::all_of(arguments, is_leaf), "an argument is a variable or a constant");
    return nodes.make(kind, predicate, arguments);
  }

  Term junction(Kind junctor, std::span<const Term> formulas) {
    std::vector<Term> flat;
    flat.reserve(formulas.size());
    for (const Term formula : formulas) {
      require_formula(formula);
      if (const Node& node = nodes[formula]; node.kind == junctor) {
        flat.insert(flat.end(), node.children.begin(), node.children.end());
      } else {
        flat.push_back(formula);
      }
    }
    const auto less = [this](Term left, Term right) { return compare(left, right) < 0; };
    if (!std::ranges::is_sorted(flat, less)) {
      // A merge sort, because the input is often a few ordered runs.
      std::ranges::stable_sort(flat, less);
    }
    flat.erase(std::unique(flat.begin(), flat.end()), flat.end());
    return flat.size() == 1 ? flat.front() : nodes.make(junctor, {}, flat);
  }

  Term quantifier(Kind kind, Term variable, Term body) {
    require(is_variable(variable), "a quantifier binds a variable");
    require_formula(body);
    return nodes.make(kind, {}, std::array{variable, body});
  }

  void require_formula(Term term) const {
    const Kind shape = kind(term);
    require(!is_leaf(term) && !is_update(shape) && shape != Kind::Set && shape != Kind::Range,
            "a connective joins formulas");
  }

  [[nodiscard]] Range ends(Term range) const {
    const auto value = [&](Term end) {
      return integer_value(symbols.text(symbol_of(end))).value();
    };
    return {value(nodes[range].children[0]), value(nodes[range].children[1])};
  }

  /// The Range children of a set.
  [[nodiscard]] std::span<const Term> range_terms(Term set) const {
    require(kind(set) == Kind::Set, "only a set has members");
    const auto members = nodes[set].children;
    return {members.begin(), std::ranges::partition_point(members, std::not_fn(is_constant))};
  }

  /// A negation sorts just after its operand, so that literals go by what they speak of.
  [[nodiscard]] std::strong_ordering compare(Term left, Term right) const {
    if (left == right) {
      return std::strong_ordering::equal;
    }
    const auto [left_core, left_nots] = without_nots(left);
    const auto [right_core, right_nots] = without_nots(right);
    if (left_core == right_core) {
      return left_nots <=> right_nots;
    }
    const Kind shape = sorting_kind(kind(left_core));
    if (const auto by_kind = shape <=> sorting_kind(kind(right_core)); std::is_neq(by_kind)) {
      return by_kind;
    }
    if (shape == Kind::Range) {
      const auto [one, other] =
          std::ranges::mismatch(nodes[left_core].children, nodes[right_core].children);
      return by_value(symbols.text(symbol_of(*one)), symbols.text(symbol_of(*other)));
    }
    if (is_leaf(left_core)) {
      return symbols.text(symbol_of(left_core)) <=> symbols.text(symbol_of(right_core));
    }
    const Node& first = nodes[left_core];
    const Node& second = nodes[right_core];
    if (first.predicate != second.predicate) {
      return symbols.text(first.predicate) <=> symbols.text(second.predicate);
    }
    const auto [one, other] = std::ranges::mismatch(first.children, second.children);
    if (one == first.children.end() || other == second.children.end()) {
      return first.children.size() <=> second.children.size();
    }
    return compare(*one, *other);
  }

  /// `cleared` holds the compound subterms that are known not to have the variable free.
  bool occurs_free(Term variable, Term term, boost::unordered_flat_set<Term>& cleared) const {
    if (is_leaf(term)) {
      return term == variable;
    }
    const Node& node = nodes[term];
    const bool binds_it = is_quantifier(node.kind) && node.children[0] == variable;
    if ((node.variables & variable_bit(variable)) == 0 || binds_it) {
      return false;
    }
    const bool worth_remembering = node.depth > 3;
    if (worth_remembering && !cleared.insert(term).second) {
      return false;
    }
    return std::ranges::any_of(node.children,
                               [&](Term child) { return occurs_free(variable, child, cleared); });
  }

 private:
  [[nodiscard]] std::pair<Term, std::size_t> without_nots(Term term) const {
    std::size_t nots = 0;
    for (; kind(term) == Kind::Not; ++nots) {
      term = nodes[term].children[0];
    }
    return {term, nots};
  }
};

Store::Store() : tables_(std::make_unique<Tables>()) {}
Store::Store(Store&& other) noexcept = default;
Store& Store::operator=(Store&& other) noexcept = default;
Store::~Store() = default;

Symbol Store::intern(std::string_view text) { return tables_->symbols.intern(text); }

void Store::intern(std::span<const std::string_view> texts, std::span<Symbol> symbols) {
  require(texts.size() == symbols.size(), "each text needs a place for its symbol");
  tables_->symbols.intern(texts, symbols);
}

std::optional<Symbol> Store::find(std::string_view text) const {
  return tables_->symbols.find(text);
}

std::string_view Store::text(Symbol symbol) const { return tables_->symbols.text(symbol); }

std::size_t Store::symbol_count() const { return tables_->symbols.size(); }

Term Store::variable(std::string_view name) {
  require(is_variable_name(name), "a variable's name starts with a capital, or with _ and more");
  return as_variable(intern(name));
}

Term Store::equal(Term left, Term right) {
  require(is_leaf(left) && is_leaf(right), "= compares variables and constants");
  if (less(right, left)) {
    std::swap(left, right);
  }
  return tables_->nodes.make(Kind::Equal, {}, std::array{left, right});
}

Term Store::set(std::span<const Term> constants, std::span<const Range> ranges) {
  std::vector<Range> integers(ranges.begin(), ranges.end());
  std::vector<Term> others;
  for (const Term member : constants) {
    require(is_constant(member), "a set holds constants");
    if (const auto value = integer_value(text(symbol_of(member)))) {
      integers.push_back({*value, *value});
    } else {
      others.push_back(member);
    }
  }
  sort_unique(*this, others);
  std::vector<Term> members;
  for (const auto [low, high] : merged(std::move(integers))) {
    const std::array ends{integer_constant(*this, low), integer_constant(*this, high)};
    members.push_back(tables_->nodes.make(Kind::Range, {}, ends));
  }
  members.insert(members.end(), others.begin(), others.end());
  return tables_->nodes.make(Kind::Set, {}, members);
}

Term Store::range(std::int64_t low, std::int64_t high) {
  return set({}, std::array{Range{low, high}});
}

Term Store::in(Term element, Term set) {
  require(is_leaf(element) && kind(set) == Kind::Set,
          "`in` takes a variable or constant, and a set");
  return tables_->nodes.make(Kind::In, {}, std::array{element, set});
}

Term Store::atom(Symbol predicate, std::span<const Term> arguments) {
  return tables_->application(Kind::Atom, predicate, arguments);
}

Term Store::insertion(Symbol predicate, std::span<const Term> arguments) {
  return tables_->application(Kind::Insert, predicate, arguments);
}

Term Store::deletion(Symbol predicate, std::span<const Term> arguments) {
  return tables_->application(Kind::Delete, predicate, arguments);
}

Term Store::negation(Term formula) {
  tables_->require_formula(formula);
  return tables_->nodes.make(Kind::Not, {}, std::array{formula});
}

Term Store::conjunction(std::span<const Term> formulas) {
  return tables_->junction(Kind::And, formulas);
}

Term Store::disjunction(std::span<const Term> formulas) {
  return tables_->junction(Kind::Or, formulas);
}

Term Store::exists(Term variable, Term body) {
  return tables_->quantifier(Kind::Exists, variable, body);
}

Term Store::forall(Term variable, Term body) {
  return tables_->quantifier(Kind::Forall, variable, body);
}

Term Store::with_children(Term term, std::span<const Term> children) {
  const Kind shape = kind(term);
  if (shape == Kind::And || shape == Kind::Or) {
    return tables_->junction(shape, children);
  }
  require(children.size() == this->children(term).size(), "the number of children must stay");
  switch (shape) {
    case Kind::Equal:
      return equal(children[0], children[1]);
    case Kind::Insert:
    case Kind::Delete:
    case Kind::Atom:
      return tables_->application(shape, predicate(term), children);
    case Kind::Exists:
    case Kind::Forall:
      return tables_->quantifier(shape, children[0], children[1]);
    case Kind::Not:
      return negation(children[0]);
    case Kind::In:
      return in(children[0], children[1]);
    case Kind::Set:
    case Kind::Range:
      require(std::ranges::equal(children, this->children(term)), "Store::set makes other sets");
      return term;
    default:
      return term;
  }
}

Kind Store::kind(Term term) const { return tables_->kind(term); }

Symbol Store::predicate(Term term) const {
  const Kind shape = kind(term);
  require(shape == Kind::Atom || is_update(shape), "only an atom or update has a predicate");
  return tables_->nodes[term].predicate;
}

std::span<const Term> Store::children(Term term) const {
  return is_leaf(term) ? std::span<const Term>() : tables_->nodes[term].children;
}

std::vector<Term> Store::conjuncts(Term formula) const {
  const auto parts = kind(formula) == Kind::And ? children(formula) : std::span(&formula, 1);
  return {parts.begin(), parts.end()};
}

std::vector<Term> Store::disjuncts(Term formula) const {
  const auto parts = kind(formula) == Kind::Or ? children(formula) : std::span(&formula, 1);
  return {parts.begin(), parts.end()};
}

std::vector<Range> Store::ranges(Term set) const {
  std::vector<Range> result;
  for (const Term member : tables_->range_terms(set)) {
    result.push_back(tables_->ends(member));
  }
  return result;
}

std::span<const Term> Store::non_integers(Term set) const {
  return children(set).subspan(tables_->range_terms(set).size());
}

bool Store::contains(Term set, Term constant) const {
  require(is_constant(constant), "a set holds constants");
  const auto value = integer_value(text(symbol_of(constant)));
  if (!value) {
    return std::ranges::binary_search(non_integers(set), constant,
                                      [this](Term left, Term right) { return less(left, right); });
  }
  const auto members = tables_->range_terms(set);
  const auto found = std::ranges::partition_point(
      members, [&](Term member) { return tables_->ends(member).high < *value; });
  return found != members.end() && tables_->ends(*found).low <= *value;
}

bool Store::less(Term left, Term right) const { return tables_->compare(left, right) < 0; }

bool Store::occurs_free(Term variable, Term term) const {
  boost::unordered_flat_set<Term> cleared;
  return tables_->occurs_free(variable, term, cleared);
}

std::vector<Term> Store::free_variables(Term term) const {
  return udl::free_variables(*this, std::span(&term, 1));
}

}  // namespace udl
