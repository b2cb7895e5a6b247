// The rule table. The matcher, the checker, the soundness tests and the manual all read it.
// Certificates name these rules, so a rule's meaning never changes within a version of the format.
#include "kernel/internal/checker/rules.hpp"

#include <algorithm>

#include "kernel/src/checker/rule_language.hpp"

namespace udl::checker {
namespace language {

// `and` and `or` are flat, ordered and free of repeats, and `true` and `false` are the empty ones.
// So associativity, commutativity, idempotence, `true, P` and `false ; P` need no rule.
// clang-format off
constexpr auto table = hana::make_tuple(
    rule("double-negation", !!P, P),
    rule("not-true", !True, False),
    rule("not-false", !False, True),
    rule("not-and", !all(F, F), any(F, !F)),
    rule("not-or", !any(F, F), all(F, !F)),
    rule("not-exists", !exists(X, P), forall(X, !P)),
    rule("not-forall", !forall(X, P), exists(X, !P)),

    rule("and-false", False && P, False),
    rule("or-true", True || P, True),
    rule("and-complement", P && !P && Q, False),
    rule("or-complement", P || !P || Q, True),
    rule("and-absorb", P && all(F, P || F), P),
    rule("or-absorb", P || any(F, P && F), P),
    rule("and-distribute", P && any(F, F), any(F, P && F)),
    rule("or-distribute", P || all(F, F), all(F, P || F)),
    rule("case-split", (Q && P) || (!Q && P), P),
    rule("assume", all(F, F) && P, all(F, F) && given(P, F)),

    rule("reflexivity", equal(T, T), True),
    rule("distinct-constants", equal(S, T), False, distinct(S, T)),
    rule("distinct-values", any(C, equal(T, C)) && all(D, !equal(T, D)), any(C, equal(T, C)),
         distinct(C, D)),
    rule("substitute", equal(X, T) && P, equal(X, T) && substitute(P, X, T)),

    rule("exists-vacuous", exists(X, P), P, not_free(X, P)),
    rule("forall-vacuous", forall(X, P), P, not_free(X, P)),
    rule("exists-one-point", exists(X, equal(X, T) && P), substitute(P, X, T), not_free(X, T)),
    rule("forall-one-point", forall(X, !equal(X, T) || P), substitute(P, X, T), not_free(X, T)),
    rule("exists-rename", exists(Y, substitute(P, X, Y)), exists(X, P), not_free(Y, P)),
    rule("forall-rename", forall(Y, substitute(P, X, Y)), forall(X, P), not_free(Y, P)),
    rule("exists-swap", exists(X, exists(Y, P)), exists(Y, exists(X, P))),
    rule("forall-swap", forall(X, forall(Y, P)), forall(Y, forall(X, P))),
    rule("exists-out-of-and", exists(X, P) && Q, exists(X, P && Q), not_free(X, Q)),
    rule("exists-out-of-or", exists(X, P) || Q, exists(X, P || Q), not_free(X, Q)),
    rule("forall-out-of-and", forall(X, P) && Q, forall(X, P && Q), not_free(X, Q)),
    rule("forall-out-of-or", forall(X, P) || Q, forall(X, P || Q), not_free(X, Q)),
    rule("exists-into-or", exists(X, any(F, F)), any(F, exists(X, F))),
    rule("forall-into-and", forall(X, all(F, F)), all(F, forall(X, F))),

    rule("spare-value", exists(X, all(C, !equal(X, C))), True, not_free(X, C), spare_value(C)),
    rule("whole-universe", any(C, equal(T, C)), True, whole_universe(C)),

    rule("member", in(S, A), True, member(S, A)),
    rule("non-member", in(S, A), False, non_member(S, A)),
    rule("in-list", in(T, set_of(C)), any(C, equal(T, C))),
    rule("in-union", in(T, A) || in(T, B), in(T, A | B)),
    rule("in-intersection", in(T, A) && in(T, B), in(T, A & B)),
    rule("in-difference", in(T, A) && !in(T, B), in(T, A - B)),
    rule("assume-in", in(T, A) && P, in(T, A) && decided_by(P, in(T, A))),
    rule("assume-not-in", !in(T, A) && P, !in(T, A) && decided_by(P, !in(T, A))),
    rule("spare-member", exists(X, in(X, A) && all(C, !equal(X, C))), True, not_free(X, C),
         spare_member(C, A)),
    rule("spare-non-member", exists(X, !in(X, A) && all(C, !equal(X, C))), True, not_free(X, C),
         spare_non_member(C, A)));
// clang-format on

}  // namespace language

std::span<const RewriteRule> rules() {
  static const auto lowered = boost::hana::unpack(language::table, [](const auto&... written) {
    return std::vector<RewriteRule>{written.lower()...};
  });
  return lowered;
}

const RewriteRule* find_rule(std::string_view name) {
  const auto all = rules();
  const auto found = std::ranges::find(all, name, &RewriteRule::name);
  return found == all.end() ? nullptr : &*found;
}

}  // namespace udl::checker
