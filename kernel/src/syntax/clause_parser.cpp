#include "kernel/src/syntax/clause_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kernel/internal/hints.hpp"
#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::syntax {
namespace {

constexpr std::string_view no_functions =
    "U-Datalog has no function symbols; a term is a variable or a constant";

bool compares(const Token& token) {
  return token.kind == TokenKind::Equal || token.kind == TokenKind::NotEqual;
}

bool orders(const Token& token) {
  return token.kind == TokenKind::Less || token.kind == TokenKind::Greater;
}

bool signs_update(const Token& token) {
  return token.kind == TokenKind::Plus || token.kind == TokenKind::Minus;
}

/// The token with a hint that explains why the one at `at` does not fit, if there is one.
const Token* foreign_syntax(std::span<const Token> tokens, std::size_t at) {
  // As in `:- p(X).`, `{ p(X) }.` and `1 { p(X) } 1.`
  const std::size_t first = tokens[0].kind == TokenKind::Integer ? 1 : 0;
  if (at == 0 && tokens[first].kind != TokenKind::Name && !hint_for(tokens[first].text).empty()) {
    return &tokens[first];
  }
  // As in `N = count : { p(_) }` and `N = sum X : { p(X) }`.
  const bool aggregates = at >= 2 && compares(tokens[at - 2]) &&
                          std::ranges::count(tokens.subspan(at), ":", &Token::text) > 0 &&
                          !hint_for(tokens[at - 1].text).empty();
  return aggregates ? &tokens[at - 1] : nullptr;
}

}  // namespace

ClauseParser::ClauseParser(Store& store, const std::shared_ptr<const Source>& source,
                           std::span<const Token> tokens)
    : store_(store), tokens_(tokens), origin_{.start = {source, tokens.front().offset}} {
  for (const Token& token : tokens) {
    if (token.kind == TokenKind::Variable && token.text.starts_with('_')) {
      taken_names_.push_back(token.text);
    }
  }
  std::ranges::sort(taken_names_);
}

template <class Read>
auto ClauseParser::several(TokenKind separator, const Read& read) {
  std::vector items{read()};
  while (skip(separator)) {
    items.push_back(read());
  }
  return items;
}

Rule ClauseParser::rule() {
  if (signs_update(peek())) {
    fail("an update belongs in a body or a goal, as in '?- +p(a).'", peek().offset);
  }
  const Term head = application(Kind::Atom, peek().offset);
  if (!skip(TokenKind::If)) {
    if (peek().kind != TokenKind::FullStop) {
      fail_expecting("'.' or ':-'");
    }
    return {head, {}, origin_};
  }
  Body items = body();
  return {head, std::move(items), origin_};
}

Goal ClauseParser::goal() {
  const std::size_t first = at_;
  Goal goal = goal_of(store_, body());
  std::ranges::sort(goal.variables, {}, [&](Term reported) { return origin_.of(reported).offset; });
  goal.text = text_from(first);
  goal.origin = origin_;
  return goal;
}

Input ClauseParser::input() {
  Input input{.predicate = predicate()};
  if (peek().kind != TokenKind::String) {
    fail_expecting("a file name in double quotes");
  }
  input.location = {origin_.start.source, peek().offset};
  input.path = column();
  input.columns = columns();
  return input;
}

TableBinding ClauseParser::table() {
  TableBinding binding{.predicate = predicate()};
  if (peek().kind != TokenKind::String) {
    fail_expecting("a table's name in double quotes");
  }
  binding.location = {origin_.start.source, peek().offset};
  binding.table = column();
  binding.columns = columns();
  return binding;
}

std::vector<std::string> ClauseParser::columns() {
  if (!skip(TokenKind::Open)) {
    return {};
  }
  std::vector<std::string> names = several(TokenKind::Comma, [this] { return column(); });
  expect(TokenKind::Close, "',' or ')'");
  return names;
}

Term ClauseParser::formula() {
  return store_.disjunction(several(TokenKind::Semicolon, [this] {
    return store_.conjunction(several(TokenKind::Comma, [this] { return test(); }));
  }));
}

Term ClauseParser::constraint() {
  const Term read = formula();
  if (const auto atoms = subterms(store_, read, Kind::Atom); !atoms.empty()) {
    fail(fmt::format("`{}` is an atom, and a constraint has only `=`, `!=` and `in`; "
                     "`udl normalize` takes formulas with atoms",
                     to_string(store_, atoms.front())),
         origin_.of(atoms.front()).offset);
  }
  return read;
}

std::vector<Term> ClauseParser::variables() {
  std::vector<Term> read = several(TokenKind::Comma, [this] {
    if (peek().text == "_") {
      fail_expecting("a variable with a name");
    }
    return variable();
  });
  if (peek().kind != TokenKind::End) {
    fail_expecting("a comma");
  }
  return read;
}

std::vector<Term> ClauseParser::updates() {
  return several(TokenKind::Comma, [this] { return update(); });
}

std::vector<Symbol> ClauseParser::constants() {
  std::vector<Symbol> read;
  do {
    if (peek(1).kind == TokenKind::Dots) {
      const std::vector<Symbol> integers = listed(store_, set(), read.size());
      read.insert(read.end(), integers.begin(), integers.end());
    } else {
      read.push_back(constant());
    }
  } while (skip(TokenKind::Comma));
  return read;
}

Body ClauseParser::body() {
  in_body_ = true;
  Body body;
  std::vector<Term> tests;
  do {
    if (signs_update(peek())) {
      body.updates.push_back(update());
    } else if (peek().kind == TokenKind::Name && !compares(peek(1)) && !at_membership()) {
      body.atoms.push_back(application(Kind::Atom, peek().offset));
    } else {
      tests.push_back(test());
    }
  } while (skip(TokenKind::Comma));
  if (peek().kind == TokenKind::Semicolon) {
    fail("a disjunction goes in parentheses, or becomes two rules", peek().offset);
  }
  body.test = store_.conjunction(tests);
  return body;
}

Term ClauseParser::update() {
  if (!signs_update(peek())) {
    fail_expecting("an update, such as +p(X) or -p(a)");
  }
  const Token& sign = take();
  return application(sign.kind == TokenKind::Plus ? Kind::Insert : Kind::Delete, sign.offset);
}

Term ClauseParser::test() {
  if (peek().is_constant() || peek().kind == TokenKind::Variable) {
    if (compares(peek(1))) {
      return comparison();
    }
    if (orders(peek(1))) {
      return order();
    }
    if (at_membership()) {
      return membership();
    }
  }
  switch (peek().kind) {
    case TokenKind::Name:
      return application(Kind::Atom, peek().offset);
    case TokenKind::True:
    case TokenKind::False:
      return take().kind == TokenKind::True ? truth : falsity;
    case TokenKind::Not:
    case TokenKind::Open:
    case TokenKind::Forall:
    case TokenKind::Exists:
      break;
    case TokenKind::Variable:
    case TokenKind::Integer:
    case TokenKind::String:
      return comparison();
    case TokenKind::Plus:
    case TokenKind::Minus:
      fail("an update cannot stand in a formula, under 'not' or in parentheses", peek().offset);
    default:
      fail_expecting("an atom, a comparison or a formula");
  }
  if (++nesting_ > max_nesting) {
    throw LimitReached(
        Limit::Nesting,
        fmt::format("the nesting is deeper than the limit of {} levels", max_nesting),
        {origin_.start.source, peek().offset});
  }
  const Term nested = skip(TokenKind::Not) ? negation() : scope();
  --nesting_;
  return nested;
}

// `not e(X, _)` is `not exists Y (e(X, Y))`.
Term ClauseParser::negation() {
  const bool of_atom = peek().kind == TokenKind::Name && !compares(peek(1));
  const std::size_t earlier_blanks = blanks_.size();
  const Term operand = peek().kind == TokenKind::Open ? scope() : test();
  const auto own_blanks = std::span(blanks_).subspan(earlier_blanks);
  return store_.negation(of_atom ? exists_all(store_, own_blanks, operand) : operand);
}

Term ClauseParser::scope() {
  std::vector<std::pair<TokenKind, Term>> binders;
  while (peek().kind == TokenKind::Forall || peek().kind == TokenKind::Exists) {
    const TokenKind quantifier = take().kind;
    for (const Term bound : several(TokenKind::Comma, [this] { return variable(); })) {
      binders.emplace_back(quantifier, bound);
      quantified_.push_back(bound);
    }
  }
  expect(TokenKind::Open, "'(' and the quantified formula");
  Term result = formula();
  quantified_.resize(quantified_.size() - binders.size());
  expect(TokenKind::Close, "',', ';' or ')'");
  for (auto binder = binders.rbegin(); binder != binders.rend(); ++binder) {
    result = binder->first == TokenKind::Forall ? store_.forall(binder->second, result)
                                                : store_.exists(binder->second, result);
  }
  return result;
}

Term ClauseParser::comparison() {
  if (peek(1).kind == TokenKind::Open) {
    predicate();  // says what is wrong with the name
  }
  const Term left = term();
  if (!in_body_ && peek().text == "<-") {
    fail("<- is a rule's arrow; put a space before a negative bound, as in 'X < -5'",
         peek().offset);
  }
  if (!compares(peek())) {
    fail_expecting(in_body_ ? "'=' or '!='" : "'=', '!=' or 'in'");
  }
  const bool equal = take().kind == TokenKind::Equal;
  const Term right = term();
  return equal ? store_.equal(left, right) : store_.not_equal(left, right);
}

Term ClauseParser::application(Kind kind, std::size_t offset) {
  const Symbol name = predicate();
  std::vector<Term> arguments;
  if (skip(TokenKind::Open) && !skip(TokenKind::Close)) {
    arguments = several(TokenKind::Comma, [this] { return term(); });
    expect(TokenKind::Close, "',' or ')'");
    if (compares(peek())) {
      fail(std::string(no_functions), offset);
    }
  }
  if (kind == Kind::Atom) {
    return mention(store_.atom(name, arguments), offset);
  }
  return mention(
      kind == Kind::Insert ? store_.insertion(name, arguments) : store_.deletion(name, arguments),
      offset);
}

Term ClauseParser::term() {
  const std::size_t offset = peek().offset;
  if (peek().kind != TokenKind::Variable && !peek().is_constant()) {
    fail_expecting("a variable or a constant");
  }
  if (peek(1).kind == TokenKind::Open) {
    fail(std::string(no_functions), offset);
  }
  return peek().is_constant() ? mention(as_constant(constant()), offset) : variable();
}

Term ClauseParser::variable() {
  if (peek().kind != TokenKind::Variable) {
    fail_expecting("a variable");
  }
  const Token& name = take();
  return mention(name.text == "_" ? new_blank() : store_.variable(name.text), name.offset);
}

Term ClauseParser::new_blank() {
  std::string name;
  do {
    name = fmt::format("_{}", ++blank_number_);
  } while (std::ranges::binary_search(taken_names_, name));
  return blanks_.emplace_back(store_.variable(name));
}

Symbol ClauseParser::constant() {
  if (!peek().is_constant()) {
    fail_expecting("a constant");
  }
  std::string buffer;
  return store_.intern(take().constant(buffer));
}

Symbol ClauseParser::predicate() {
  if (peek().kind == TokenKind::Variable) {
    fail(fmt::format("{} is a variable; a predicate's name starts with a lower-case letter",
                     peek().text),
         peek().offset);
  }
  if (peek().kind != TokenKind::Name) {
    fail_expecting("a predicate's name");
  }
  return store_.intern(take().text);
}

std::string ClauseParser::column() {
  if (peek().kind != TokenKind::Variable && !peek().is_constant()) {
    fail_expecting("a column's name");
  }
  std::string buffer;
  return std::string(take().constant(buffer));
}

const Token& ClauseParser::peek(std::size_t ahead) const {
  return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
}

const Token& ClauseParser::take() {
  const Token& token = peek();
  ++at_;
  return token;
}

bool ClauseParser::skip(TokenKind kind) {
  const bool found = peek().kind == kind;
  at_ += found ? 1 : 0;
  return found;
}

void ClauseParser::expect(TokenKind kind, std::string_view what) {
  if (!skip(kind)) {
    fail_expecting(what);
  }
}

void ClauseParser::expect_full_stop() { expect(TokenKind::FullStop, "',' or '.'"); }

void ClauseParser::expect_end() {
  const bool stopped = skip(TokenKind::FullStop);
  expect(TokenKind::End, stopped ? "nothing more" : "',' or nothing more");
}

void ClauseParser::fail(std::string message, std::size_t offset) const {
  throw InputError(std::move(message), {origin_.start.source, offset});
}

void ClauseParser::fail_expecting(std::string_view what) const {
  const Token& found = peek();
  if (const Token* const foreign = foreign_syntax(tokens_, std::min(at_, tokens_.size() - 1))) {
    fail(std::string(hint_for(foreign->text)), foreign->offset);
  }
  const bool in_constraint = !in_body_ && tokens_.back().kind == TokenKind::End &&
                             (found.kind == TokenKind::Dots || orders(found));
  if (!found.complaint.empty() && !in_constraint) {
    fail(std::string(found.complaint), found.offset);
  }
  if (found_arithmetic()) {
    fail(std::string(no_arithmetic), found.offset);
  }
  // What is missing at the end of a line is shown there, not on the next line.
  std::size_t offset = found.offset;
  if (at_ > 0) {
    const std::size_t previous_end = tokens_[at_ - 1].end();
    const std::size_t line_end = origin_.start.source->text.find_first_of("\r\n", previous_end);
    offset = line_end < offset || found.kind == TokenKind::End ? previous_end : offset;
  }
  fail(found.kind == TokenKind::End ? fmt::format("expected {}, but the text ends", what)
                                    : fmt::format("expected {}, found '{}'", what, found.text),
       offset);
}

bool ClauseParser::found_arithmetic() const {
  if (at_ == 0) {
    return false;
  }
  const Token& previous = tokens_[at_ - 1];
  const bool negative = peek().kind == TokenKind::Integer && !is_digit(peek().text[0]);
  return (previous.is_constant() || previous.kind == TokenKind::Variable) &&
         (signs_update(peek()) || negative || peek().text == "is" || peek().text == "mod");
}

Term ClauseParser::mention(Term term, std::size_t offset) {
  origin_.mentions.emplace_back(term, offset);
  return term;
}

std::string ClauseParser::text_from(std::size_t first) const {
  std::string text;
  for (std::size_t at = first; at < at_; ++at) {
    if (at > first && tokens_[at - 1].end() < tokens_[at].offset) {
      text += ' ';
    }
    text += tokens_[at].text;
  }
  return text;
}

}  // namespace udl::syntax
