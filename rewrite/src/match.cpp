// One pass over the pattern, with a second try only for the sides of an equation.
#include "rewrite/src/match.hpp"

#include <algorithm>
#include <bitset>

namespace udl::rewrite {
namespace {

using checker::Meta;
using checker::Pattern;
using checker::Shape;

struct Matcher {
  Store& store;
  checker::Bindings bindings{};
  std::bitset<checker::meta_letters.size()> bound{};

  bool matches(const Pattern& pattern, Term term) {
    switch (pattern.shape) {
      case Shape::Variable:
        return variable(pattern.meta, term);
      case Shape::Node:
        return node(pattern, term);
      case Shape::Each:
        return std::ranges::all_of(operands(pattern.kind, term),
                                   [&](Term item) { return matches(pattern.parts[1], item); });
      default:
        return false;
    }
  }

  bool variable(Meta meta, Term term) {
    const auto index = static_cast<std::size_t>(meta);
    if (bound[index] && !is_list(meta)) {
      return bindings.of(meta)[0] == term;
    }
    if (!checker::fits(store, meta, term)) {
      return false;
    }
    bindings.bind(meta, term);
    bound[index] = true;
    return true;
  }

  bool node(const Pattern& pattern, Term term) {
    if (pattern.kind == Kind::And || pattern.kind == Kind::Or) {
      return junction(pattern, term);
    }
    if (store.kind(term) != pattern.kind) {
      return false;
    }
    const auto children = store.children(term);
    const auto& parts = pattern.parts;
    if (pattern.kind != Kind::Equal) {
      return std::ranges::equal(parts, children,
                                [&](const Pattern& part, Term at) { return matches(part, at); });
    }
    const auto sides = [&](Term first, Term second) {
      return attempt([&] { return matches(parts[0], first) && matches(parts[1], second); });
    };
    return sides(children[0], children[1]) || sides(children[1], children[0]);
  }

  bool junction(const Pattern& pattern, Term term) {
    if (pattern.parts.empty()) {
      return term == (pattern.kind == Kind::And ? truth : falsity);
    }
    const auto all = operands(pattern.kind, term);
    const auto taken = std::ranges::find_if(all, [&](Term operand) {
      return attempt([&] { return matches(pattern.parts[0], operand); });
    });
    if (taken == all.end()) {
      return false;
    }
    std::vector<Term> others(all.begin(), taken);
    others.insert(others.end(), taken + 1, all.end());
    return matches(pattern.parts[1], checker::build(store, pattern.kind, others));
  }

  /// Forgets what a failed try has bound. An item of a list is bound last, so none is left over.
  template <class Try>
  bool attempt(const Try& run) {
    const auto before = bound;
    const bool matched = run();
    if (!matched) {
      bound = before;
    }
    return matched;
  }

  [[nodiscard]] std::span<const Term> operands(Kind kind, const Term& term) const {
    return store.kind(term) == kind ? store.children(term) : std::span(&term, 1);
  }
};

}  // namespace

std::optional<checker::Bindings> match(Store& store, const Pattern& pattern, Term term) {
  Matcher matcher{store};
  if (!matcher.matches(pattern, term)) {
    return std::nullopt;
  }
  return std::move(matcher.bindings);
}

}  // namespace udl::rewrite
