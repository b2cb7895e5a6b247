// The rules of ClauseParser's grammar for `in`, sets and order.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "kernel/src/syntax/clause_parser.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {

void reject_order(const Store& store, Term variable, const Location& place) {
  throw InputError(fmt::format("order needs {0} to be a 64-bit integer; give it a domain, as in "
                               "--given '{0} in 0..65535', or write a range",
                               to_string(store, variable)),
                   place);
}

namespace syntax {
namespace {

bool is_in(const Token& token) { return token.kind == TokenKind::Name && token.text == "in"; }

Range below(std::int64_t bound, bool strictly) {
  if (strictly && bound == all_integers.low) {
    return {1, 0};
  }
  return {all_integers.low, strictly ? bound - 1 : bound};
}

Range above(std::int64_t bound, bool strictly) {
  if (strictly && bound == all_integers.high) {
    return {1, 0};
  }
  return {strictly ? bound + 1 : bound, all_integers.high};
}

}  // namespace

// `in` is a name too, so after a constant only a set tells `not in {a}` from a negated atom.
bool ClauseParser::at_membership() const {
  const std::size_t word = peek(1).kind == TokenKind::Not ? 2 : 1;
  if (!is_in(peek(word))) {
    return false;
  }
  const TokenKind next = peek(word + 1).kind;
  return peek().kind == TokenKind::Variable ||
         (peek().is_constant() && (next == TokenKind::OpenBrace || next == TokenKind::Integer));
}

Term ClauseParser::membership() {
  const Term element = term();
  if (in_body_) {
    fail(std::string(no_sets_in_programs), peek().offset);
  }
  const bool negated = skip(TokenKind::Not);
  take();
  const Term members = set();
  return negated ? store_.not_in(element, members) : store_.in(element, members);
}

Term ClauseParser::set() {
  if (!skip(TokenKind::OpenBrace)) {
    if (peek(1).kind != TokenKind::Dots) {
      fail_expecting("a set, such as {a, b} or 1..9");
    }
    return store_.set({}, std::array{range()});
  }
  std::vector<Term> constants;
  std::vector<Range> ranges;
  if (!skip(TokenKind::CloseBrace)) {
    do {
      if (peek(1).kind == TokenKind::Dots) {
        ranges.push_back(range());
      } else {
        constants.push_back(as_constant(constant()));
      }
    } while (skip(TokenKind::Comma));
    expect(TokenKind::CloseBrace, "',' or '}'");
  }
  return store_.set(constants, ranges);
}

Range ClauseParser::range() {
  constexpr std::string_view role = "the end of a range";
  const std::int64_t low = integer(role);
  take();
  return {low, integer(role)};
}

std::int64_t ClauseParser::integer(std::string_view role) {
  if (peek().kind != TokenKind::Variable && !peek().is_constant()) {
    fail_expecting("an integer");
  }
  std::string buffer;
  const Token& token = take();
  const std::optional<std::int64_t> value = integer_value(token.constant(buffer));
  if (!value) {
    fail(fmt::format("{} must be an integer of at most 64 bits, without leading zeros; {} is not",
                     role, token.text),
         token.offset);
  }
  return *value;
}

Term ClauseParser::order() {
  const Token& sign = peek(1);
  if (in_body_) {
    fail(std::string(sign.complaint), sign.offset);
  }
  const bool variable_first = peek().kind == TokenKind::Variable;
  if (variable_first == (peek(2).kind == TokenKind::Variable)) {
    fail(
        "order in a constraint compares a variable with an integer, as in 'X < 1024'; "
        "others compare by = and != only",
        sign.offset);
  }
  constexpr std::string_view role = "the bound of an order";
  Term ordered{};
  std::int64_t bound = 0;
  if (variable_first) {
    ordered = variable();
    take();
    bound = integer(role);
  } else {
    bound = integer(role);
    take();
    ordered = variable();
  }
  const Location place{origin_.start.source, sign.offset};
  if (std::ranges::count(quantified_, ordered) > 0) {
    fail(fmt::format("order needs a domain, and --given cannot give one to the quantified {0}; "
                     "write a range, as in '{0} in 0..1023'",
                     to_string(store_, ordered)),
         sign.offset);
  }
  if (!read_order_) {
    reject_order(store_, ordered, place);
  }
  const bool is_less = (sign.kind == TokenKind::Less) == variable_first;
  const bool strictly = sign.text == "<" || sign.text == ">";
  const Range part = is_less ? below(bound, strictly) : above(bound, strictly);
  return read_order_(store_.in(ordered, store_.set({}, std::array{part})), place);
}

}  // namespace syntax
}  // namespace udl
