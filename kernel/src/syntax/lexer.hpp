// Cuts a text into tokens. What is no token becomes an Invalid one that says why.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace udl::syntax {

enum class TokenKind : std::uint8_t {
  Name,
  Variable,
  Integer,
  String,
  Directive,
  If,
  Query,
  Comma,
  Semicolon,
  FullStop,
  Open,
  Close,
  OpenBrace,
  CloseBrace,
  Dots,
  Less,     ///< strictly or not
  Greater,  ///< likewise
  Equal,
  NotEqual,
  Plus,
  Minus,
  Not,
  Forall,
  Exists,
  True,
  False,
  Invalid,
  End,
};

struct Token {
  TokenKind kind = TokenKind::End;
  std::size_t offset = 0;
  std::string_view text{};
  /// What is wrong with an Invalid token, or with one that a program cannot have.
  std::string_view complaint{};

  [[nodiscard]] std::size_t end() const { return offset + text.size(); }
  /// Keywords are constants too where a term is due.
  [[nodiscard]] bool is_constant() const;
  /// The text of a constant, which `buffer` holds if it is not in the source as it is.
  [[nodiscard]] std::string_view constant(std::string& buffer) const;
};

inline constexpr std::string_view no_arithmetic =
    "U-Datalog has no arithmetic; a constant with such a sign goes in double quotes";

class Lexer {
 public:
  explicit Lexer(std::string_view text) : text_(text) {}

  Token next();
  /// Replaces `tokens` by those up to the next full stop or the end, and false if there are none.
  /// The last one is always a FullStop or an End.
  bool next_clause(std::vector<Token>& tokens);

 private:
  /// False if a comment is never closed.
  bool skip_blanks();
  Token word();
  Token integer(std::size_t sign_length);
  Token string();
  Token full_stop();
  Token sign();
  Token take(TokenKind kind, std::size_t length, std::string_view complaint = {});
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  [[nodiscard]] char peek(std::size_t ahead) const;
  [[nodiscard]] std::size_t word_end(std::size_t from) const;

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t open_parentheses_ = 0;
};

}  // namespace udl::syntax
