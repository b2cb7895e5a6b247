// The parsers for a text that is one thing: a formula, updates, a universe or a goal.
#include <memory>
#include <string>

#include "kernel/src/syntax/clause_parser.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

auto parse_whole(Store& store, std::string_view text, std::string_view name, const auto& read) {
  const auto source = std::make_shared<const Source>(Source{std::string(name), std::string(text)});
  syntax::Lexer lexer(source->text);
  std::vector tokens{lexer.next()};
  while (tokens.back().kind != syntax::TokenKind::End) {
    tokens.push_back(lexer.next());
  }
  syntax::ClauseParser parser(store, source, tokens);
  auto result = parser.placing_limits([&] { return read(parser); });
  parser.expect_end();
  return result;
}

}  // namespace

Term parse_formula(Store& store, std::string_view text, std::string_view name) {
  return parse_whole(store, text, name, [](auto& parser) { return parser.formula(); });
}

Term parse_constraint(Store& store, std::string_view text, std::string_view name) {
  return parse_whole(store, text, name, [](auto& parser) { return parser.constraint(); });
}

Term parse_with_order(Store& store, std::string_view text, std::string_view name,
                      const OrderReader& read_order, bool atoms) {
  return parse_whole(store, text, name, [&](auto& parser) {
    parser.read_order_with(read_order);
    return atoms ? parser.formula() : parser.constraint();
  });
}

std::vector<Term> parse_variables(Store& store, std::string_view text, std::string_view name) {
  return parse_whole(store, text, name, [](auto& parser) {
    return parser.skip(syntax::TokenKind::End) ? std::vector<Term>() : parser.variables();
  });
}

std::vector<Term> parse_updates(Store& store, std::string_view text, std::string_view name) {
  return parse_whole(store, text, name, [](auto& parser) {
    return parser.skip(syntax::TokenKind::End) ? std::vector<Term>() : parser.updates();
  });
}

Universe parse_universe(Store& store, std::string_view text, std::string_view name) {
  return Universe::finite(
      parse_whole(store, text, name, [](auto& parser) { return parser.constants(); }));
}

Goal parse_goal(Store& store, std::string_view text, std::string_view name) {
  return parse_whole(store, text, name, [](auto& parser) {
    parser.skip(syntax::TokenKind::Query);
    return parser.goal();
  });
}

bool is_unfinished(std::string_view text) {
  using syntax::TokenKind;
  syntax::Lexer lexer(text);
  TokenKind last = TokenKind::FullStop;
  for (syntax::Token token = lexer.next(); token.kind != TokenKind::End; token = lexer.next()) {
    if (token.kind == TokenKind::Invalid) {
      return token.text.starts_with("/*");
    }
    last = token.kind;
  }
  return last != TokenKind::FullStop;
}

}  // namespace udl
