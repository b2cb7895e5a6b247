#include "kernel/src/syntax/lexer.hpp"

#include <algorithm>
#include <array>

#include "kernel/internal/hints.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/src/syntax/strings.hpp"

namespace udl::syntax {
namespace {

using enum TokenKind;

struct Sign {
  std::string_view text;
  TokenKind kind;
  std::string_view complaint{};
};

constexpr std::string_view minus_sign = "−";
constexpr std::string_view no_break_space = "\xC2\xA0";
constexpr std::string_view no_order = "U-Datalog has no order; constants compare by = and != only";
constexpr std::string_view use_not_equal = "write != for a disequality";
constexpr std::string_view use_quotes = "a string goes in straight double quotes: \"...\"";
constexpr std::string_view use_utf8 = "the text is UTF-16; save it as UTF-8";

constexpr std::array keywords{Sign{"not", Not}, Sign{"forall", Forall}, Sign{"exists", Exists},
                              Sign{"true", True}, Sign{"false", False}};

// Each stands before any that it starts with.
constexpr auto signs = std::to_array<Sign>({
    {",", Comma},
    {"(", Open},
    {")", Close},
    {"{", OpenBrace},
    {"}", CloseBrace},
    {";", Semicolon},
    {":-", If},
    {":~", Invalid, "write :- for a rule"},
    {"<-", If},
    {"?-", Query},
    {"!=", NotEqual},
    {"\\==", Invalid, use_not_equal},
    {"\\=", NotEqual},
    {"\\+", Not},
    {"==", Invalid, "write = for an equality"},
    {"=<", Less, no_order},
    {"=", Equal},
    {"+", Plus},
    {"-", Minus},
    {minus_sign, Minus},
    {"←", If},
    {"¬", Not},
    {"≠", NotEqual},
    {"∧", Comma},
    {"◇", Comma},
    {"⋄", Comma},
    {"∨", Semicolon},
    {"∀", Forall},
    {"∃", Exists},
    {"<>", Invalid, use_not_equal},
    {"<=", Less, no_order},
    {">=", Greater, no_order},
    {"<", Less, no_order},
    {">", Greater, no_order},
    {"≤", Less, no_order},
    {"≥", Greater, no_order},
    {"//", Invalid, "a comment starts with % or /*"},
    {"*", Invalid, no_arithmetic},
    {"/", Invalid, no_arithmetic},
    {"^", Invalid, no_arithmetic},
    {"!", Invalid, "write 'not' for a negation"},
    {"[", Invalid, "U-Datalog has no lists or other function symbols"},
    {"'", Invalid, use_quotes},
    {"“", Invalid, use_quotes},
    {"‘", Invalid, use_quotes},
    {"\xFF\xFE", Invalid, use_utf8},
    {"\xFE\xFF", Invalid, use_utf8},
});

}  // namespace

bool Token::is_constant() const {
  return kind == Name || kind == Integer || kind == String || is_keyword(text);
}

std::string_view Token::constant(std::string& buffer) const {
  if (kind == String) {
    return string_content(text, buffer);
  }
  if (text.starts_with(minus_sign)) {
    return buffer.assign("-").append(text.substr(minus_sign.size()));
  }
  return text;
}

Token Lexer::next() {
  if (!skip_blanks()) {
    return take(Invalid, rest().size(), "this comment is never closed");
  }
  if (at_ == text_.size()) {
    return take(End, 0);
  }
  const char first = peek(0);
  if (is_digit(first)) {
    return integer(0);
  }
  if (is_word_byte(first)) {
    return word();
  }
  if (first == '"') {
    return string();
  }
  if (first == '.') {
    return full_stop();
  }
  if (first == '#') {
    const std::string_view hint = hint_for(rest().substr(0, word_end(1)));
    return take(hint.empty() ? Directive : Invalid, word_end(1), hint);
  }
  return sign();
}

bool Lexer::next_clause(std::vector<Token>& tokens) {
  if (skip_blanks() && peek(0) == '.' && is_word_byte(peek(1))) {
    if (const std::string_view hint = hint_for(rest().substr(0, word_end(1))); !hint.empty()) {
      // Soufflé's directives have no full stop. They end with their line, or their parentheses.
      const std::size_t open = rest().find_first_of("(\n");
      const std::size_t close = open < rest().size() && peek(open) == '(' ? rest().find(')') : 0;
      const std::size_t length = std::min(rest().find('\n', close), rest().size());
      tokens = {take(Invalid, length, hint), take(FullStop, 0)};
      return true;
    }
  }
  tokens.assign(1, next());
  while (tokens.back().kind != FullStop && tokens.back().kind != End) {
    tokens.push_back(next());
  }
  return tokens.front().kind != End;
}

bool Lexer::skip_blanks() {
  while (at_ < text_.size()) {
    const char byte = text_[at_];
    if (byte == ' ' || (byte >= '\t' && byte <= '\r')) {
      ++at_;
    } else if (byte == '%') {
      at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
    } else if (rest().starts_with("/*")) {
      const std::size_t close = text_.find("*/", at_ + 2);
      if (close == std::string_view::npos) {
        return false;
      }
      at_ = close + 2;
    } else if (rest().starts_with(byte_order_mark) || rest().starts_with(no_break_space)) {
      at_ += character_length(rest());
    } else {
      break;
    }
  }
  return true;
}

Token Lexer::word() {
  const std::string_view text = rest().substr(0, word_end(0));
  if (starts_variable(text[0])) {
    return take(Variable, text.size());
  }
  const auto* const keyword = std::ranges::find(keywords, text, &Sign::text);
  return take(keyword == keywords.end() ? Name : keyword->kind, text.size());
}

Token Lexer::integer(std::size_t sign_length) {
  const std::size_t end = word_end(sign_length);
  if (peek(end) == '.' && is_digit(peek(end + 1))) {
    return take(Invalid, word_end(end + 1),
                "U-Datalog has no arithmetic; a decimal number goes in double quotes");
  }
  if (!is_integer(rest().substr(sign_length, end - sign_length))) {
    return take(Invalid, end, "a constant that starts with a digit goes in double quotes");
  }
  return take(Integer, end);
}

Token Lexer::string() {
  const ScannedString scanned = scan_string(rest());
  if (scanned.complaint.empty()) {
    return take(String, scanned.length);
  }
  Token token = take(Invalid, scanned.length, scanned.complaint);
  token.offset += scanned.fault;
  token.text.remove_prefix(scanned.fault);
  return token;
}

Token Lexer::full_stop() {
  if (peek(1) == '.' && at_ > 0 && text_[at_ - 1] != ')') {
    return take(Dots, 2, hint_for(".."));
  }
  if (open_parentheses_ > 0 && is_word_byte(peek(1))) {
    return take(Invalid, 1, "a constant with a dot in it goes in double quotes");
  }
  open_parentheses_ = 0;
  return take(FullStop, 1);
}

Token Lexer::sign() {
  const auto* const sign = std::ranges::find_if(
      signs, [this](const Sign& candidate) { return rest().starts_with(candidate.text); });
  if (sign == signs.end()) {
    const std::size_t length = character_length(rest());
    return length == 0 ? take(Invalid, 1, "this byte is not UTF-8")
                       : take(Invalid, length,
                              "unexpected character; a constant with it goes in double quotes");
  }
  if (sign->kind == Minus && is_digit(peek(sign->text.size()))) {
    return integer(sign->text.size());
  }
  if (sign->kind == Open) {
    ++open_parentheses_;
  } else if (sign->kind == Close && open_parentheses_ > 0) {
    --open_parentheses_;
  }
  return take(sign->kind, sign->text.size(), sign->complaint);
}

Token Lexer::take(TokenKind kind, std::size_t length, std::string_view complaint) {
  const Token token{kind, at_, text_.substr(at_, length), complaint};
  at_ += length;
  return token;
}

char Lexer::peek(std::size_t ahead) const {
  return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
}

std::size_t Lexer::word_end(std::size_t from) const {
  while (is_word_byte(peek(from))) {
    ++from;
  }
  return from;
}

}  // namespace udl::syntax
