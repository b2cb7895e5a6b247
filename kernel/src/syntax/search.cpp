#include "kernel/src/syntax/search.hpp"

#include <string>
#include <vector>

#include "kernel/src/syntax/lexer.hpp"

namespace udl {
namespace {

using syntax::Token;
using syntax::TokenKind;

/// The first token for which `matches(clause, index)` holds. The token after it exists.
Location find_token(Sources sources, const auto& matches) {
  std::vector<Token> clause;
  for (const auto& source : sources) {
    for (syntax::Lexer lexer(source->text); lexer.next_clause(clause);) {
      for (std::size_t at = 0; at + 1 < clause.size(); ++at) {
        if (matches(clause, at)) {
          return {source, clause[at].offset};
        }
      }
    }
  }
  return {};
}

}  // namespace

Location find_constant(Sources sources, std::string_view constant) {
  std::string buffer;
  return find_token(sources, [&](const std::vector<Token>& clause, std::size_t at) {
    return clause.front().kind != TokenKind::Directive && clause[at].is_constant() &&
           clause[at + 1].kind != TokenKind::Open && clause[at].constant(buffer) == constant;
  });
}

Location find_fact(Sources sources, std::string_view predicate) {
  return find_token(sources, [&](const std::vector<Token>& clause, std::size_t at) {
    return at == 0 && clause[at].text == predicate;
  });
}

Location find_atom(Sources sources, std::string_view predicate) {
  const auto compares = [](const Token& token) {
    return token.kind == TokenKind::Equal || token.kind == TokenKind::NotEqual;
  };
  return find_token(sources, [&](const std::vector<Token>& clause, std::size_t at) {
    return clause[at].text == predicate && !compares(clause[at + 1]) &&
           (at == 0 || !compares(clause[at - 1]));
  });
}

}  // namespace udl
