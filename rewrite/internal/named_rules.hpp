// The rules that the strategies use, looked up in the kernel's table once.
#pragma once

#include <stdexcept>
#include <string>

#include "kernel/internal/checker/rules.hpp"

namespace udl::rewrite {

using checker::RewriteRule;

struct NamedRules {
  static const RewriteRule& named(std::string_view name) {
    const RewriteRule* const rule = checker::find_rule(name);
    if (rule == nullptr) {
      throw std::logic_error("no rewrite rule is named " + std::string(name));
    }
    return *rule;
  }

  const RewriteRule& double_negation = named("double-negation");
  const RewriteRule& not_true = named("not-true");
  const RewriteRule& not_false = named("not-false");
  const RewriteRule& not_and = named("not-and");
  const RewriteRule& not_or = named("not-or");
  const RewriteRule& not_exists = named("not-exists");
  const RewriteRule& not_forall = named("not-forall");
  const RewriteRule& and_false = named("and-false");
  const RewriteRule& or_true = named("or-true");
  const RewriteRule& and_complement = named("and-complement");
  const RewriteRule& or_complement = named("or-complement");
  const RewriteRule& or_absorb = named("or-absorb");
  const RewriteRule& and_distribute = named("and-distribute");
  const RewriteRule& case_split = named("case-split");
  const RewriteRule& assume = named("assume");
  const RewriteRule& reflexivity = named("reflexivity");
  const RewriteRule& distinct_constants = named("distinct-constants");
  const RewriteRule& distinct_values = named("distinct-values");
  const RewriteRule& substitute = named("substitute");
  const RewriteRule& exists_vacuous = named("exists-vacuous");
  const RewriteRule& forall_vacuous = named("forall-vacuous");
  const RewriteRule& exists_one_point = named("exists-one-point");
  const RewriteRule& forall_one_point = named("forall-one-point");
  const RewriteRule& exists_rename = named("exists-rename");
  const RewriteRule& forall_rename = named("forall-rename");
  const RewriteRule& exists_swap = named("exists-swap");
  const RewriteRule& exists_out_of_and = named("exists-out-of-and");
  const RewriteRule& exists_out_of_or = named("exists-out-of-or");
  const RewriteRule& forall_out_of_and = named("forall-out-of-and");
  const RewriteRule& forall_out_of_or = named("forall-out-of-or");
  const RewriteRule& exists_into_or = named("exists-into-or");
  const RewriteRule& forall_into_and = named("forall-into-and");
  const RewriteRule& spare_value = named("spare-value");
  const RewriteRule& whole_universe = named("whole-universe");
  const RewriteRule& member = named("member");
  const RewriteRule& non_member = named("non-member");
  const RewriteRule& in_list = named("in-list");
  const RewriteRule& in_union = named("in-union");
  const RewriteRule& in_intersection = named("in-intersection");
  const RewriteRule& in_difference = named("in-difference");
  const RewriteRule& assume_in = named("assume-in");
  const RewriteRule& assume_not_in = named("assume-not-in");
  const RewriteRule& spare_member = named("spare-member");
  const RewriteRule& spare_non_member = named("spare-non-member");
};

inline const NamedRules& rules() {
  static const NamedRules named;
  return named;
}

}  // namespace udl::rewrite
