// The meaning of patterns and of side conditions.
#include "kernel/internal/checker/instance.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "kernel/internal/checker/members.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::checker {
namespace {

constexpr std::array single_members{&Bindings::p, &Bindings::q, &Bindings::x, &Bindings::y,
                                    &Bindings::s, &Bindings::t, &Bindings::a, &Bindings::b};
constexpr std::array list_members{&Bindings::f, &Bindings::c, &Bindings::d};

constexpr auto single_member(Meta meta) {
  return single_members.at(static_cast<std::size_t>(meta));
}
constexpr auto list_member(Meta meta) {
  return list_members.at(static_cast<std::size_t>(meta) - single_members.size());
}

using Replacements = boost::unordered_flat_map<Term, Term>;

/// Rebuilds `term` from the images of its children, and remembers that for a shared subterm.
template <class Image>
Term rebuild(Store& store, Term term, Replacements& done, const Image& image) {
  if (const auto found = done.find(term); found != done.end()) {
    return found->second;
  }
  const auto before = store.children(term);
  std::vector<Term> after(before.size());
  std::ranges::transform(before, after.begin(), image);
  const Term result = std::ranges::equal(before, after) ? term : store.with_children(term, after);
  done.emplace(term, result);
  return result;
}

/// The kernel's substitution renames a quantifier that is in the way. A step must do so itself.
Term substitute_strictly(Store& store, Term term, Term variable, Term value, Replacements& done) {
  if (is_leaf(term)) {
    return term == variable ? value : term;
  }
  if (store.kind(term) == Kind::Set) {
    return term;
  }
  if (is_quantifier(store.kind(term))) {
    const Term bound = store.children(term)[0];
    if (bound == value && !done.contains(term) && store.occurs_free(variable, term)) {
      throw std::invalid_argument(
          fmt::format("a quantifier would capture {}", store.text(symbol_of(value))));
    }
    if (bound == variable || bound == value) {
      return done.emplace(term, term).first->second;
    }
  }
  return rebuild(store, term, done, [&](Term child) {
    return substitute_strictly(store, child, variable, value, done);
  });
}

/// Puts in the known truth values, and lets one that decides an `and` or `or` replace it.
/// `other` gives what becomes of a formula that is neither known nor an `and` or `or`.
template <class Other>
Term evaluate(Store& store, Term formula, Replacements& known, const Other& other) {
  const Kind kind = store.kind(formula);
  if (kind != Kind::And && kind != Kind::Or) {
    const auto found = known.find(formula);
    return found == known.end() ? other(formula) : found->second;
  }
  const Term decisive = kind == Kind::And ? falsity : truth;
  bool is_decided = false;
  const Term result = rebuild(store, formula, known, [&](Term operand) {
    const Term value = evaluate(store, operand, known, other);
    is_decided = is_decided || value == decisive;
    return value;
  });
  return is_decided ? known[formula] = decisive : result;
}

Term given(Store& store, Term formula, std::span<const Term> facts) {
  Replacements known;
  for (const Term fact : facts) {
    known.emplace(fact, truth);
    known.emplace(opposite(store, fact), falsity);
  }
  return evaluate(store, formula, known, std::identity());
}

struct Instantiation {
  Store& store;
  const Bindings& bindings;
  std::size_t budget;
  /// Of the list whose body is being copied.
  Term item{};

  Term of(const Pattern& pattern) {
    const auto& parts = pattern.parts;
    switch (pattern.shape) {
      case Shape::Variable:
        return is_list(pattern.meta) ? item : bindings.of(pattern.meta)[0];
      case Shape::Node:
        return node(pattern);
      case Shape::Each:
        return each(pattern);
      case Shape::Substitute: {
        Replacements done;
        return substitute_strictly(store, of(parts[0]), of(parts[1]), of(parts[2]), done);
      }
      case Shape::Given:
        return given(store, of(parts[0]), bindings.of(parts[1].meta));
      case Shape::Decided:
        return decided(store, of(parts[0]), of(parts[1]));
      case Shape::Listed:
        return store.set(bindings.of(parts[0].meta));
      case Shape::Union:
        return combined(store, of(parts[0]), of(parts[1]), [](bool a, bool b) { return a || b; });
      case Shape::Intersection:
        return combined(store, of(parts[0]), of(parts[1]), [](bool a, bool b) { return a && b; });
      case Shape::Difference:
        return combined(store, of(parts[0]), of(parts[1]), [](bool a, bool b) { return a && !b; });
    }
    throw std::invalid_argument("unknown pattern");
  }

  Term node(const Pattern& pattern) {
    std::array<Term, 2> children{};
    for (std::size_t i = 0; i < pattern.parts.size(); ++i) {
      children.at(i) = of(pattern.parts[i]);
    }
    return build(store, pattern.kind, std::span(children).first(pattern.parts.size()));
  }

  Term each(const Pattern& pattern) {
    std::vector<Term> copies;
    for (const Term next : bindings.of(pattern.parts[0].meta)) {
      item = next;
      copies.push_back(of(pattern.parts[1]));
      const std::size_t operands = store.children(copies.back()).size();
      if (operands > budget) {
        throw std::invalid_argument("the instance is larger than the certificate");
      }
      budget -= operands;
    }
    return build(store, pattern.kind, copies);
  }
};

bool holds(const Store& store, Requirement requirement, std::span<const Term> first,
           std::span<const Term> second, const Universe& universe) {
  const auto in = [](std::span<const Term> terms) {
    return [set = boost::unordered_flat_set<Term>(terms.begin(), terms.end())](Term term) {
      return set.contains(term);
    };
  };
  switch (requirement) {
    case Requirement::NotFree:
      return std::ranges::none_of(second, [&](Term in) { return store.occurs_free(first[0], in); });
    case Requirement::DistinctConstants:
      return std::ranges::all_of(first, is_constant) && std::ranges::all_of(second, is_constant) &&
             std::ranges::none_of(second, in(first));
    case Requirement::WholeUniverse:
      return universe.is_finite() &&
             std::ranges::all_of(universe.constants(), in(first), as_constant);
    case Requirement::SpareValue:
      return !universe.is_finite() || universe.constants().size() > first.size();
    case Requirement::Member:
      return is_constant(first[0]) && is_member(store, first[0], second[0]);
    case Requirement::NonMember:
      return is_constant(first[0]) && !is_member(store, first[0], second[0]);
    case Requirement::SpareMember:
      return has_more_than(store, universe, second[0], true, first.size());
    case Requirement::SpareNonMember:
      return has_more_than(store, universe, second[0], false, first.size());
  }
  return false;
}

}  // namespace

std::span<const Term> Bindings::of(Meta meta) const {
  if (is_list(meta)) {
    return this->*list_member(meta);
  }
  return {&(this->*single_member(meta)), 1};
}

void Bindings::bind(Meta meta, Term value) {
  if (is_list(meta)) {
    (this->*list_member(meta)).push_back(value);
  } else {
    this->*single_member(meta) = value;
  }
}

bool fits(const Store& store, Meta meta, Term value) {
  if (meta == Meta::X || meta == Meta::Y) {
    return is_variable(value);
  }
  if (store.kind(value) == Kind::Set || meta == Meta::A || meta == Meta::B) {
    return store.kind(value) == Kind::Set && (meta == Meta::A || meta == Meta::B);
  }
  const bool formula = meta == Meta::P || meta == Meta::Q || meta == Meta::F;
  return formula != is_leaf(value);
}

Term build(Store& store, Kind kind, std::span<const Term> children) {
  if (kind == Kind::And || kind == Kind::Or) {
    return kind == Kind::And ? store.conjunction(children) : store.disjunction(children);
  }
  if (kind == Kind::Not && children.size() == 1) {
    return store.negation(children[0]);
  }
  if (kind == Kind::Equal && children.size() == 2) {
    return store.equal(children[0], children[1]);
  }
  if (kind == Kind::In && children.size() == 2) {
    return store.in(children[0], children[1]);
  }
  if (is_quantifier(kind) && children.size() == 2) {
    return kind == Kind::Exists ? store.exists(children[0], children[1])
                                : store.forall(children[0], children[1]);
  }
  throw std::invalid_argument("wrong number of operands");
}

Term instantiate(Store& store, const Pattern& pattern, const Bindings& bindings,
                 std::size_t budget) {
  return Instantiation{store, bindings, budget}.of(pattern);
}

Term decided(Store& store, Term formula, Term fact) {
  Replacements known;
  return evaluate(store, formula, known, [&](Term literal) {
    const bool negated = store.kind(literal) == Kind::Not;
    const auto value = value_under(store, fact, negated ? store.children(literal)[0] : literal);
    if (!value) {
      return literal;
    }
    return known[literal] = *value == negated ? falsity : truth;
  });
}

const Condition* unmet_condition(const Store& store, const RewriteRule& rule,
                                 const Bindings& bindings, const Universe& universe) {
  for (const Condition& condition : rule.conditions) {
    if (!holds(store, condition.requirement, bindings.of(condition.first),
               bindings.of(condition.second), universe)) {
      return &condition;
    }
  }
  return nullptr;
}

std::string to_string(const Condition& condition) {
  const char first = letter_of(condition.first);
  const char second = letter_of(condition.second);
  switch (condition.requirement) {
    case Requirement::NotFree:
      return fmt::format("{} is not free in {}", first, second);
    case Requirement::DistinctConstants:
      return fmt::format("{} and {} are constants, with none in common", first, second);
    case Requirement::WholeUniverse:
      return fmt::format("the universe is finite and {} lists all of it", first);
    case Requirement::SpareValue:
      return fmt::format("the universe is open or has more constants than {} has items", first);
    case Requirement::Member:
      return fmt::format("{} is a constant in {}", first, second);
    case Requirement::NonMember:
      return fmt::format("{} is a constant outside {}", first, second);
    case Requirement::SpareMember:
      return fmt::format("the universe has more constants in {} than {} has items", second, first);
    case Requirement::SpareNonMember:
      return fmt::format("the universe has more constants outside {} than {} has items", second,
                         first);
  }
  return {};
}

}  // namespace udl::checker
