// A pattern's variable becomes an uninterpreted function of the values of X and Y, and of a place
// in its list. "X is not free in P" takes that argument away. A set is a predicate on values.
#include "tests/kernel/checker/schema.hpp"

#include <z3++.h>

#include <algorithm>
#include <array>
#include <functional>

namespace udl::test {
namespace {

using checker::Condition;
using checker::Meta;
using checker::Pattern;
using checker::Requirement;
using checker::RewriteRule;
using checker::Shape;

bool demands(const RewriteRule& rule, Requirement requirement) {
  return std::ranges::count(rule.conditions, requirement, &Condition::requirement) > 0;
}

class Schema {
 public:
  Schema(z3::context& context, const RewriteRule& rule, const Setting& setting)
      : z3_(context), rule_(rule), setting_(setting), domain_(domain_sort()) {}

  /// The conditions hold, and yet the sides differ.
  z3::expr counterexample() {
    const Scope scope{{fresh(domain_), fresh(domain_)}, z3_.int_val(0)};
    z3::expr all = of(rule_.left, scope) != of(rule_.right, scope);
    for (const Condition& condition : rule_.conditions) {
      all = all && assumption(condition, scope);
    }
    return all;
  }

 private:
  struct Scope {
    std::array<z3::expr, 2> values;
    z3::expr place;
  };
  using Body = std::function<z3::expr(const Scope&)>;

  z3::sort domain_sort() {
    if (setting_.domain != Domain::Finite) {
      return setting_.domain == Domain::Open ? z3_.int_sort() : z3_.uninterpreted_sort("U");
    }
    constexpr std::array names{"a", "b", "c", "d"};
    z3::func_decl_vector constants(z3_);
    z3::func_decl_vector tests(z3_);
    // Z3 4.13 refuses a name that its context has seen.
    static std::size_t sorts = 0;
    return z3_.enumeration_sort(("U" + std::to_string(++sorts)).c_str(), setting_.constants,
                                names.data(), constants, tests);
  }

  z3::expr fresh(const z3::sort& sort) {
    return z3_.constant(("v" + std::to_string(++names_)).c_str(), sort);
  }

  [[nodiscard]] std::size_t slot(Meta variable) const {
    return variable == Meta::Y && !setting_.aliased ? 1 : 0;
  }

  [[nodiscard]] bool depends(Meta meta, std::size_t on) const {
    return std::ranges::none_of(rule_.conditions, [&](const Condition& condition) {
      if (condition.requirement == Requirement::NotFree) {
        return condition.second == meta && slot(condition.first) == on;
      }
      return (condition.requirement == Requirement::DistinctConstants ||
              condition.requirement == Requirement::Member ||
              condition.requirement == Requirement::NonMember) &&
             (condition.first == meta || condition.second == meta);
    });
  }

  z3::expr value(Meta meta, const Scope& scope) {
    if (meta == Meta::X || meta == Meta::Y) {
      return scope.values.at(slot(meta));
    }
    z3::expr_vector arguments(z3_);
    z3::sort_vector sorts(z3_);
    const auto take = [&](const z3::expr& argument) {
      arguments.push_back(argument);
      sorts.push_back(argument.get_sort());
    };
    for (std::size_t on = 0; on < scope.values.size(); ++on) {
      if (depends(meta, on)) {
        take(scope.values.at(on));
      }
    }
    if (is_list(meta)) {
      take(scope.place);
    }
    const bool formula = meta == Meta::P || meta == Meta::Q || meta == Meta::F;
    return z3_.function(std::string{letter_of(meta)}.c_str(), sorts,
                        formula ? z3_.bool_sort() : domain_)(arguments);
  }

  /// The body holds for all items of a list. Anything else counts as a list of one.
  z3::expr for_all_items(Meta list, Scope scope, const Body& body) {
    if (!is_list(list)) {
      return body(scope);
    }
    if (!setting_.length) {
      scope.place = fresh(z3_.int_sort());
      const auto has = z3_.function(("has" + std::string{letter_of(list)}).c_str(), z3_.int_sort(),
                                    z3_.bool_sort());
      return z3::forall(scope.place, z3::implies(has(scope.place), body(scope)));
    }
    z3::expr all = z3_.bool_val(true);
    for (unsigned place = 0; place < *setting_.length; ++place) {
      scope.place = z3_.int_val(place);
      all = all && body(scope);
    }
    return all;
  }

  z3::expr for_some_item(Meta list, const Scope& scope, const Body& body) {
    return !for_all_items(list, scope, [&](const Scope& at) { return !body(at); });
  }

  z3::expr of(const Pattern& pattern, const Scope& scope) {
    const auto& parts = pattern.parts;
    const Body second = [&](const Scope& at) { return of(parts[1], at); };
    switch (pattern.shape) {
      case Shape::Variable:
        return value(pattern.meta, scope);
      case Shape::Node:
        return node(pattern, scope);
      case Shape::Each:
        return pattern.kind == Kind::And ? for_all_items(parts[0].meta, scope, second)
                                         : for_some_item(parts[0].meta, scope, second);
      case Shape::Substitute: {
        Scope inner = scope;
        inner.values.at(slot(parts[1].meta)) = of(parts[2], scope);
        return of(parts[0], inner);
      }
      case Shape::Given:
        // Any formula that agrees with P wherever all of F hold.
        return z3::ite(for_all_items(parts[1].meta, scope, second), of(parts[0], scope),
                       z3_.function("otherwise", domain_, domain_, z3_.bool_sort())(
                           scope.values[0], scope.values[1]));
      case Shape::Decided:
        // Any formula that agrees with P wherever the literal holds.
        return z3::ite(second(scope), of(parts[0], scope), fresh(z3_.bool_sort()));
      default:
        throw std::logic_error("a set is no formula");
    }
  }

  z3::expr is_in(const z3::expr& element, Meta set) {
    return z3_.function(std::string{letter_of(set)}.c_str(), domain_, z3_.bool_sort())(element);
  }

  z3::expr is_in(const z3::expr& element, const Pattern& set, const Scope& scope) {
    const auto part = [&](std::size_t at) { return is_in(element, set.parts[at], scope); };
    switch (set.shape) {
      case Shape::Variable:
        return is_in(element, set.meta);
      case Shape::Listed:
        return for_some_item(set.parts[0].meta, scope,
                             [&](const Scope& at) { return of(set.parts[0], at) == element; });
      case Shape::Union:
        return part(0) || part(1);
      case Shape::Intersection:
        return part(0) && part(1);
      case Shape::Difference:
        return part(0) && !part(1);
      default:
        throw std::logic_error("a formula is no set");
    }
  }

  /// One more distinct values than a list has items are all inside the set, or all outside it.
  z3::expr has_spare(Meta set, bool inside) {
    z3::expr_vector values(z3_);
    z3::expr all = z3_.bool_val(true);
    while (values.size() <= setting_.length.value()) {
      values.push_back(fresh(domain_));
      all = all && is_in(values.back(), set) == z3_.bool_val(inside);
    }
    return all && z3::distinct(values);
  }

  z3::expr node(const Pattern& pattern, const Scope& scope) {
    const auto& parts = pattern.parts;
    if (pattern.kind == Kind::Exists || pattern.kind == Kind::Forall) {
      Scope inner = scope;
      const z3::expr bound = fresh(domain_);
      inner.values.at(slot(parts[0].meta)) = bound;
      return pattern.kind == Kind::Exists ? z3::exists(bound, of(parts[1], inner))
                                          : z3::forall(bound, of(parts[1], inner));
    }
    if (pattern.kind == Kind::In) {
      return is_in(of(parts[0], scope), parts[1], scope);
    }
    z3::expr_vector operands(z3_);
    for (const Pattern& part : parts) {
      operands.push_back(of(part, scope));
    }
    if (pattern.kind == Kind::And || pattern.kind == Kind::Or) {
      operands.push_back(z3_.bool_val(pattern.kind == Kind::And));
      return pattern.kind == Kind::And ? z3::mk_and(operands) : z3::mk_or(operands);
    }
    return pattern.kind == Kind::Not ? !operands[0] : operands[0] == operands[1];
  }

  z3::expr assumption(const Condition& condition, const Scope& scope) {
    if (condition.requirement == Requirement::DistinctConstants) {
      return for_all_items(condition.first, scope, [&](const Scope& one) {
        return for_all_items(condition.second, scope, [&](const Scope& other) {
          return value(condition.first, one) != value(condition.second, other);
        });
      });
    }
    if (condition.requirement == Requirement::WholeUniverse) {
      const z3::expr constant = fresh(domain_);
      return z3::forall(constant, for_some_item(condition.first, scope, [&](const Scope& at) {
                          return value(condition.first, at) == constant;
                        }));
    }
    switch (condition.requirement) {
      case Requirement::Member:
        return is_in(value(condition.first, scope), condition.second);
      case Requirement::NonMember:
        return !is_in(value(condition.first, scope), condition.second);
      case Requirement::SpareMember:
        return has_spare(condition.second, true);
      case Requirement::SpareNonMember:
        return has_spare(condition.second, false);
      default:
        return z3_.bool_val(true);
    }
  }

  z3::context& z3_;
  const RewriteRule& rule_;
  Setting setting_;
  z3::sort domain_;
  int names_ = 0;
};

bool applies(const RewriteRule& rule, const Setting& setting) {
  const bool finite = setting.domain == Domain::Finite;
  if (demands(rule, Requirement::WholeUniverse) &&
      (!finite || setting.length.value_or(setting.constants) < setting.constants)) {
    return false;
  }
  if (demands(rule, Requirement::SpareMember) || demands(rule, Requirement::SpareNonMember)) {
    return setting.length && (!finite || setting.constants > *setting.length);
  }
  if (demands(rule, Requirement::SpareValue)) {
    return setting.length &&
           (finite ? setting.constants > *setting.length : setting.domain == Domain::Open);
  }
  return true;
}

}  // namespace

std::string to_string(const Setting& setting) {
  const std::array domains{std::to_string(setting.constants) + " constants",
                           std::string("the open universe"), std::string("any universe")};
  return domains.at(static_cast<std::size_t>(setting.domain)) + ", lists of length " +
         (setting.length ? std::to_string(*setting.length) : "n") +
         (setting.aliased ? ", X is Y" : "");
}

std::vector<Setting> settings_for(const RewriteRule& rule) {
  std::vector<std::optional<std::size_t>> lengths{std::nullopt};
  if (std::ranges::any_of(rule.variables, checker::is_list)) {
    lengths = {0, 1, 2, 3, std::nullopt};
  }
  const bool has_two_variables = std::ranges::count(rule.variables, Meta::Y) > 0;
  std::vector<Setting> settings;
  for (Setting setting :
       {Setting{Domain::Finite, 1}, Setting{Domain::Finite, 2}, Setting{Domain::Finite, 4},
        Setting{Domain::Open}, Setting{Domain::Any}}) {
    for (const auto length : lengths) {
      setting.length = length;
      if (applies(rule, setting)) {
        settings.push_back(setting);
        if (has_two_variables) {
          settings.push_back({setting.domain, setting.constants, length, true});
        }
      }
    }
  }
  return settings;
}

Soundness judge(const RewriteRule& rule, const Setting& setting) {
  static z3::context context;
  z3::solver solver(context, z3::solver::simple{});
  solver.set("rlimit", 50'000'000U);
  solver.add(Schema(context, rule, setting).counterexample());
  const z3::check_result result = solver.check();
  if (result == z3::unknown) {
    return Soundness::Unknown;
  }
  return result == z3::unsat ? Soundness::Proved : Soundness::Refuted;
}

}  // namespace udl::test
