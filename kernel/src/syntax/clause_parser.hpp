// Recursive descent over the tokens of one clause. Each rule of the grammar is one function.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kernel/internal/sets.hpp"
#include "kernel/src/syntax/lexer.hpp"
#include "udl/kernel/program.hpp"

namespace udl::syntax {

/// Its functions throw InputError at the first fault.
class ClauseParser {
 public:
  /// The last token is a FullStop or an End.
  ClauseParser(Store& store, const std::shared_ptr<const Source>& source,
               std::span<const Token> tokens);

  /// Without this, order is an error.
  void read_order_with(OrderReader reader) { read_order_ = std::move(reader); }

  Rule rule();
  Goal goal();
  Input input();
  TableBinding table();
  Term formula();
  Term constraint();
  std::vector<Term> variables();
  std::vector<Term> updates();
  std::vector<Symbol> constants();

  /// Calls `read()`. The store knows no places, so a limit of its own gets that of the clause.
  auto placing_limits(const auto& read) const {
    try {
      return read();
    } catch (const LimitReached& reached) {
      const Diagnostic& fault = reached.diagnostics().front();
      throw LimitReached(reached.limit(), fault.message,
                         fault.location.source ? fault.location : origin_.start);
    }
  }

  bool skip(TokenKind kind);
  void expect_full_stop();
  void expect_end();

 private:
  Body body();
  Term update();
  Term test();
  Term negation();
  Term scope();
  Term comparison();
  [[nodiscard]] bool at_membership() const;
  Term membership();
  Term set();
  Range range();
  std::int64_t integer(std::string_view role);
  Term order();
  Term application(Kind kind, std::size_t offset);
  Term term();
  Term variable();
  Term new_blank();
  Symbol constant();
  Symbol predicate();
  std::string column();
  std::vector<std::string> columns();
  /// `read`, then again after each separator.
  template <class Read>
  auto several(TokenKind separator, const Read& read);

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  void expect(TokenKind kind, std::string_view what);
  [[noreturn]] void fail(std::string message, std::size_t offset) const;
  [[noreturn]] void fail_expecting(std::string_view what) const;
  [[nodiscard]] bool found_arithmetic() const;
  Term mention(Term term, std::size_t offset);
  [[nodiscard]] std::string text_from(std::size_t first) const;

  Store& store_;
  std::span<const Token> tokens_;
  std::size_t at_ = 0;
  std::size_t nesting_ = 0;
  Origin origin_;
  /// Whether it reads a rule or a goal, which have no sets and no order.
  bool in_body_ = false;
  OrderReader read_order_;
  /// The variables of the enclosing quantifiers.
  std::vector<Term> quantified_;
  /// The variables that stand for `_`, and the number in the name of the last.
  std::vector<Term> blanks_;
  std::size_t blank_number_ = 0;
  /// The user's own names that start with `_`, sorted.
  std::vector<std::string_view> taken_names_;
};

}  // namespace udl::syntax
