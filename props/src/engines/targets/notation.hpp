// Writes plain programs. The Datalog engines differ only in the signs that they use.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "props/src/engines/lowering/names.hpp"
#include "props/src/engines/lowering/plain.hpp"

namespace udl::engines {

struct Signs {
  std::function<std::string(std::string_view)> constant{};
  NameRules names{};
  std::string_view predicate_prefix{};
  std::string_view comment = "%";
  std::string_view no_arguments{};
  std::string_view negation = "!";
  std::string_view equal = "=";
  std::string_view unequal = "!=";

  /// Whether the words of a mask go in one record.
  bool records = false;
  std::string_view assignment = "=";
  std::string_view bit_or{};
  std::string_view bit_and{};
  std::string_view equal_number = "=";
  std::string_view unequal_number = "!=";
};

class Notation {
 public:
  Notation(const Store& store, const PlainProgram& program, Signs signs);

  /// Without the prefix.
  [[nodiscard]] const std::string& name(Symbol predicate) const;
  /// The number of its arguments, the words of its mask included.
  [[nodiscard]] std::size_t width(const PlainPredicate& predicate) const;
  [[nodiscard]] std::string ground_atom(Term atom) const;

  /// Comments on how to run the program, and on predicates whose names had to change.
  [[nodiscard]] std::string heading(std::string_view command) const;
  [[nodiscard]] std::string facts(const PlainPredicate& predicate) const;
  [[nodiscard]] std::string clauses(const PlainPredicate& predicate) const;

 private:
  using Variables = std::map<Term, std::string>;
  struct Entry {
    const PlainPredicate* predicate;
    std::string name;
  };

  [[nodiscard]] Variables variables_of(const PlainClause& clause) const;
  [[nodiscard]] std::string leaf(Term term, const Variables& variables) const;
  [[nodiscard]] std::string atom(Symbol predicate, std::span<const Term> arguments,
                                 const Variables& variables) const;
  [[nodiscard]] std::vector<std::string> body_of(const PlainClause& clause,
                                                 const Variables& variables) const;

  const Store& store_;
  const PlainProgram& program_;
  Signs signs_;
  std::map<Symbol, Entry> entries_;
};

/// `text` between quotes, with a backslash before quotes and backslashes, and `\n` for line feeds.
/// `\r` and `\t` are written so too, if `all_spacing`.
std::string backslash_quoted(std::string_view text, char quote, bool all_spacing);
/// Throws InputError if `text` holds U+0000, which `engine` cannot.
void reject_null(std::string_view text, std::string_view engine);

}  // namespace udl::engines
