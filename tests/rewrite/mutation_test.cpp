// Whatever the checker accepts is true, with Z3 as the judge.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "kernel/internal/checker/instance.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/generators/random.hpp"
#include "tests/support/formulas.hpp"
#include "udl/props/oracle.hpp"
#include "udl/rewrite/certify.hpp"

namespace udl {
namespace {

using props::Random;

/// The same case gets the same mutations while it is shrunk and shown.
Random dice_for(const Store& store, Term formula) {
  std::uint64_t seed = 0;
  for (const char character : to_string(store, formula)) {
    seed = seed * 131 + static_cast<unsigned char>(character);
  }
  return {seed, 0, 0};
}

/// Runs of letters and digits, and each other character alone.
std::vector<std::string> pieces_of(const std::string& text) {
  std::vector<std::string> pieces;
  for (const char character : text) {
    if (pieces.empty() || std::isalnum(character) == 0 || std::isalnum(pieces.back()[0]) == 0) {
      pieces.emplace_back();
    }
    pieces.back() += character;
  }
  return pieces;
}

/// A change in one place seldom gets past the line that it is in. One that is made throughout keeps
/// the steps in shape, so that only the side conditions stand in its way.
void change_throughout(std::vector<std::string>& pieces, Random& random) {
  const bool variable = random.chance(50);
  const std::string from{variable ? "XYZ"[random.below(3)] : "abc"[random.below(3)]};
  const std::string to{variable ? "XYZ"[random.below(3)] : "abcX"[random.below(4)]};
  for (std::size_t at = 0; at + 1 < pieces.size(); ++at) {
    if (pieces[at] == from && pieces[at + 1] != ":") {
      pieces[at] = to;
    }
  }
}

/// Moves one integer, such as an end of a range, wherever it is not the number of a line.
void change_integer(std::vector<std::string>& pieces, Random& random) {
  const auto is_integer = [&](std::size_t at) {
    return std::isdigit(pieces[at][0]) != 0 && pieces[at - 1] != "#" && pieces[at - 1] != "@";
  };
  constexpr std::size_t after_version = 8;
  std::vector<std::size_t> places;
  for (std::size_t at = after_version; at < pieces.size(); ++at) {
    if (is_integer(at)) {
      places.push_back(at);
    }
  }
  const std::string from = pieces[places.empty() ? 0 : random.pick(places)];
  const auto digit = static_cast<char>('0' + random.below(10));
  for (const std::size_t at : places) {
    if (pieces[at] == from) {
      pieces[at].back() = digit;
    }
  }
}

std::string mutated(const std::string& certificate, Random& random) {
  std::vector<std::string> pieces = pieces_of(certificate);
  const auto start_of_line = [&] {
    return std::find(pieces.begin() + random.below(pieces.size()), pieces.end(), "\n");
  };
  const std::size_t at = random.below(pieces.size());
  switch (random.below(certificate.find(" in ") == std::string::npos ? 6 : 9)) {
    case 0:
      pieces[at] = random.pick(pieces);
      break;
    case 1:
      pieces[at] = std::string(1, static_cast<char>(random.below(128)));
      break;
    case 2: {
      const auto line = start_of_line();
      pieces.erase(line, std::find(std::min(line + 1, pieces.end() - 1), pieces.end(), "\n"));
      break;
    }
    case 3: {
      const auto line = std::ranges::find(pieces, "universe");
      constexpr std::array universes{"open", "finite a", "finite a, b", "finite a, b, c, d, e"};
      *line = std::string("universe ") + random.pick(universes);
      pieces.erase(line + 1, std::find(line, pieces.end(), "\n"));
      break;
    }
    case 4:
    case 5:
      change_throughout(pieces, random);
      break;
    default:
      change_integer(pieces, random);
  }
  std::string text;
  for (const std::string& piece : pieces) {
    text += piece;
  }
  return text;
}

TEST(Mutation, ACertificateIsRejectedOrStillProvesATrueClaim) {
  props::Oracle oracle;
  std::size_t rejected = 0;
  std::size_t accepted = 0;
  const auto judge = [&](Store& store, test::Conditional input,
                         const Universe& universe) -> std::string {
    const auto [formula, given] = input;
    Random random = dice_for(store, formula);
    const bool constraint = given == truth && subterms(store, formula, Kind::Atom).empty();
    const Term result = constraint ? neg(store, store.negation(formula), universe)
                                   : normalize(store, formula, universe, {}, given);
    const std::string certificate = certify(store, {formula, result, universe, given}).value();
    const std::string text = mutated(certificate, random);
    if (text == certificate) {
      return {};
    }
    const auto claim = verify(store, {"cert", text}).claim;
    ++(claim ? accepted : rejected);
    const auto side = [&](Term one) { return store.conjunction({claim->given, one}); };
    return !claim ||
                   oracle.equivalent(store, side(claim->left), side(claim->right), claim->universe)
               ? ""
               : text;
  };
  const auto property = [&](Store& store, Term formula, const Universe& universe) {
    return judge(store, {formula, truth}, universe);
  };
  EXPECT_EQ(test::check_conditionals({.depth = 2, .sets = true}, 1500, judge), "");
  EXPECT_EQ(test::check_formulas({.depth = 2, .sets = true}, 1500, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 2, .atoms = true}, 3000, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 3}, 1000, property), "");
  EXPECT_GT(accepted * 20, rejected);
  EXPECT_GT(rejected * 20, accepted);
}

checker::Bindings random_bindings(Store& store, Term formula, const Universe& universe,
                                  Random& random) {
  std::vector<Term> formulas{formula, truth, falsity};
  for (const Kind kind :
       {Kind::Equal, Kind::In, Kind::Atom, Kind::Not, Kind::And, Kind::Or, Kind::Exists}) {
    std::ranges::copy(subterms(store, formula, kind), std::back_inserter(formulas));
  }
  const std::array variables{store.variable("X"), store.variable("Y"), store.variable("Z")};
  const std::vector<Term> constants =
      universe.is_finite()
          ? as_constants(universe.constants())
          : std::vector{store.constant("a"), store.constant("b"), store.constant("0")};
  const auto leaf = [&] {
    return random.chance(40) ? random.pick(variables) : random.pick(constants);
  };
  checker::Bindings bindings{
      formula, random.pick(formulas), random.pick(variables), random.pick(variables), leaf(),
      leaf()};
  std::vector<Term> sets = subterms(store, formula, Kind::Set);
  if (sets.size() < 2) {
    sets.push_back(store.set(std::span(constants).first(random.below(constants.size() + 1))));
  }
  bindings.a = random.pick(sets);
  bindings.b = random.pick(sets);
  for (std::size_t items = random.below(4); items > 0; --items) {
    bindings.f.push_back(random.pick(formulas));
    bindings.c.push_back(leaf());
  }
  bindings.d.push_back(leaf());
  return bindings;
}

// The patterns are proved sound elsewhere. This judges the code that fills them in.
TEST(Mutation, EveryInstanceThatMeetsItsConditionsIsTrue) {
  props::Oracle oracle;
  std::span<const checker::RewriteRule> rules = checker::rules();
  const auto property = [&](Store& store, Term formula, const Universe& universe) -> std::string {
    Random random = dice_for(store, formula);
    const checker::RewriteRule& rule = rules[random.below(rules.size())];
    const checker::Bindings bindings = random_bindings(store, formula, universe, random);
    if (unmet_condition(store, rule, bindings, universe) != nullptr) {
      return {};
    }
    try {
      const Term left = instantiate(store, rule.left, bindings);
      const Term right = instantiate(store, rule.right, bindings);
      return oracle.equivalent(store, left, right, universe)
                 ? ""
                 : to_string(store, left) + " <=> " + to_string(store, right);
    } catch (const std::invalid_argument& refusal) {
      const std::string why = refusal.what();
      const bool lists_a_variable =
          rule.name == "in-list" && std::ranges::any_of(bindings.c, is_variable);
      return lists_a_variable || why.starts_with("a quantifier would capture") ? "" : why;
    }
  };
  EXPECT_EQ(test::check_formulas({.depth = 2, .atoms = true}, 2000, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 2, .sets = true}, 1000, property), "");
  rules = {checker::find_rule("member"), rules.data() + rules.size()};
  EXPECT_EQ(test::check_formulas({.depth = 2, .sets = true}, 3000, property), "");
}

}  // namespace
}  // namespace udl
