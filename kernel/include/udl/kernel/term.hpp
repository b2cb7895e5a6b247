// The one term language: constraints, first-order formulas, atoms and updates.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace udl {

/// An interned text: a constant, or the name of a variable or predicate. Numbered from 0.
enum class Symbol : std::uint32_t {};

/// A term of one Store. Two terms are equal exactly when their ids are.
enum class Term : std::uint32_t {};

enum class Kind : std::uint8_t {
  Variable,
  Constant,
  Equal,   ///< children: both sides, a variable before a constant; `s != t` is Not of Equal
  Insert,  ///< `+p(t)`; children: the arguments
  Delete,  ///< `-p(t)`; children: the arguments
  Atom,    ///< `p(t)`; children: the arguments
  And,     ///< children: flat, ordered, without repeats; none for `true`, never one
  Or,      ///< likewise; none for `false`
  Exists,  ///< children: the variable and the body
  Forall,  ///< likewise
  Not,     ///< children: the operand
  In,      ///< children: a variable or constant, and a Set; `t not in S` is Not of In
  Set,     ///< children: ascending Ranges that do not touch, then the other constants in order
  Range,   ///< children: the least and the greatest integer, which may be the same
};

/// The integers from `low` to `high`, each in its plain spelling: `7`, but not `07` or `+7`.
struct Range {
  std::int64_t low = 0;
  std::int64_t high = 0;

  friend bool operator==(const Range&, const Range&) = default;
};

/// The empty conjunction and the empty disjunction, the same in every store.
inline constexpr Term truth{0};
inline constexpr Term falsity{1};

namespace detail {
// A variable or constant is its symbol under a tag, so rows of symbols become terms for free.
inline constexpr std::uint32_t variable_tag = 1U << 30U;
inline constexpr std::uint32_t constant_tag = 1U << 31U;
}  // namespace detail

constexpr bool is_variable(Term term) {
  return (static_cast<std::uint32_t>(term) & detail::variable_tag) != 0;
}
constexpr bool is_constant(Term term) {
  return (static_cast<std::uint32_t>(term) & detail::constant_tag) != 0;
}
constexpr Term as_variable(Symbol name) {
  return Term{static_cast<std::uint32_t>(name) | detail::variable_tag};
}
constexpr Term as_constant(Symbol text) {
  return Term{static_cast<std::uint32_t>(text) | detail::constant_tag};
}
/// The name of a variable or the text of a constant.
constexpr Symbol symbol_of(Term leaf) {
  return Symbol{static_cast<std::uint32_t>(leaf) & (detail::variable_tag - 1)};
}

/// Owns symbols and terms. The views that it returns stay valid as long as it lives.
/// Separate stores work on separate threads; one store may be read by many while none adds to it.
class Store {
 public:
  Store();
  Store(const Store&) = delete;
  Store(Store&& other) noexcept;
  Store& operator=(const Store&) = delete;
  Store& operator=(Store&& other) noexcept;
  ~Store();

  Symbol intern(std::string_view text);
  /// Interns many texts at once, which hides the latency of a large table.
  void intern(std::span<const std::string_view> texts, std::span<Symbol> symbols);
  [[nodiscard]] std::optional<Symbol> find(std::string_view text) const;
  [[nodiscard]] std::string_view text(Symbol symbol) const;
  [[nodiscard]] std::size_t symbol_count() const;

  // Builders throw std::invalid_argument for an ill-formed term, such as a formula as an argument.
  Term variable(std::string_view name);
  Term constant(std::string_view text) { return as_constant(intern(text)); }
  Term equal(Term left, Term right);
  Term not_equal(Term left, Term right) { return negation(equal(left, right)); }
  /// Sets with the same members are the same term. A range is never listed, and may be empty.
  Term set(std::span<const Term> constants, std::span<const Range> ranges = {});
  Term set(std::initializer_list<Term> constants) { return set(std::span(constants)); }
  /// The set of one range.
  Term range(std::int64_t low, std::int64_t high);
  Term in(Term element, Term set);
  Term not_in(Term element, Term set) { return negation(in(element, set)); }
  Term atom(Symbol predicate, std::span<const Term> arguments);
  Term insertion(Symbol predicate, std::span<const Term> arguments);
  Term deletion(Symbol predicate, std::span<const Term> arguments);
  Term negation(Term formula);
  Term conjunction(std::span<const Term> formulas);
  Term conjunction(std::initializer_list<Term> formulas) {
    return conjunction(std::span(formulas));
  }
  Term disjunction(std::span<const Term> formulas);
  Term disjunction(std::initializer_list<Term> formulas) {
    return disjunction(std::span(formulas));
  }
  Term exists(Term variable, Term body);
  Term forall(Term variable, Term body);
  /// A term of the same kind and predicate as `term`, with other children.
  Term with_children(Term term, std::span<const Term> children);

  [[nodiscard]] Kind kind(Term term) const;
  /// The predicate of an atom or update.
  [[nodiscard]] Symbol predicate(Term term) const;
  [[nodiscard]] std::span<const Term> children(Term term) const;
  /// The children of a conjunction; of anything else, the term itself.
  [[nodiscard]] std::vector<Term> conjuncts(Term formula) const;
  /// The children of a disjunction; of anything else, the term itself.
  [[nodiscard]] std::vector<Term> disjuncts(Term formula) const;
  /// The 64-bit integers of a set, in ascending ranges that do not touch.
  [[nodiscard]] std::vector<Range> ranges(Term set) const;
  /// Its other constants, in order.
  [[nodiscard]] std::span<const Term> non_integers(Term set) const;
  [[nodiscard]] bool contains(Term set, Term constant) const;

  /// The order of children and of output. It goes by structure and text, so all stores agree on it.
  [[nodiscard]] bool less(Term left, Term right) const;
  [[nodiscard]] bool occurs_free(Term variable, Term term) const;
  /// In order of first occurrence.
  [[nodiscard]] std::vector<Term> free_variables(Term term) const;

 private:
  class Tables;
  std::unique_ptr<Tables> tables_;
};

}  // namespace udl
