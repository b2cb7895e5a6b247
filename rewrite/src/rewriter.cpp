// Applies rules and joins derivations. A step that changes nothing is never recorded.
#include "rewrite/internal/rewriter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "kernel/internal/terms.hpp"
#include "rewrite/src/match.hpp"
#include "udl/kernel/error.hpp"

namespace udl::rewrite {

Rewriter::Rewriter(Store& store, Universe universe, const Limits& limits, Proof* proof)
    : store_(store), universe_(std::move(universe)), limits_(limits), proof_(proof) {}

Term Rewriter::universe_set() {
  if (!universe_set_) {
    universe_set_ = store_.set(as_constants(universe_.constants()));
  }
  return *universe_set_;
}

std::string_view Rewriter::work() const { return keeps_proof() ? "the proof" : "the normal form"; }

Derivation Rewriter::apply(const RewriteRule& rule, Bindings bindings) {
  return instance(rule, std::move(bindings), false);
}

Derivation Rewriter::apply_backwards(const RewriteRule& rule, Bindings bindings) {
  return instance(rule, std::move(bindings), true);
}

std::optional<Derivation> Rewriter::try_rule(const RewriteRule& rule, Term formula) {
  auto bindings = match(store_, rule.left, formula);
  if (!bindings || unmet_condition(store_, rule, *bindings, universe_) != nullptr) {
    return std::nullopt;
  }
  return apply(rule, std::move(*bindings));
}

Derivation Rewriter::instance(const RewriteRule& rule, Bindings bindings, bool backwards) {
  if (const auto* unmet = unmet_condition(store_, rule, bindings, universe_)) {
    throw std::logic_error(fmt::format("{} holds only if {}", rule.name, to_string(*unmet)));
  }
  if (!keeps_proof()) {
    return {instantiate(store_, backwards ? rule.left : rule.right, bindings)};
  }
  const Term left = instantiate(store_, rule.left, bindings);
  const Term right = instantiate(store_, rule.right, bindings);
  const Derivation forwards =
      record({.left = left,
              .right = right,
              .rule = &rule,
              .bindings = std::make_unique<const Bindings>(std::move(bindings))});
  return backwards ? reverse(left, forwards) : forwards;
}

Derivation Rewriter::chain(Derivation first, Derivation second) {
  if (!keeps_proof()) {
    return second;
  }
  if (proof_->origin(second) != first.result) {
    throw std::logic_error("a derivation does not start where the one before it ends");
  }
  if (first.step == StepId::None || second.step == StepId::None) {
    return first.step == StepId::None ? second : first;
  }
  return record({.reason = Reason::Chain,
                 .left = proof_->origin(first),
                 .right = second.result,
                 .parts = {first, second}});
}

Derivation Rewriter::then(Derivation first, std::initializer_list<Strategy> strategies) {
  for (const Strategy strategy : strategies) {
    first = chain(first, strategy(*this, first.result));
  }
  return first;
}

Derivation Rewriter::reverse(Term origin, Derivation forwards) {
  if (forwards.step == StepId::None) {
    return {origin};
  }
  return record(
      {.reason = Reason::Reverse, .left = forwards.result, .right = origin, .parts = {forwards}});
}

Derivation Rewriter::inside(Kind kind, std::span<const Derivation> parts) {
  std::vector<Term> operands(parts.size());
  std::ranges::transform(parts, operands.begin(), &Derivation::result);
  const Term right = checker::build(store_, kind, operands);
  if (!keeps_proof()) {
    return {right};
  }
  std::ranges::transform(parts, operands.begin(), [&](auto part) { return proof_->origin(part); });
  return record({.reason = Reason::Inside,
                 .left = checker::build(store_, kind, operands),
                 .right = right,
                 .kind = kind,
                 .parts = {parts.begin(), parts.end()}});
}

Derivation Rewriter::record(Step step) {
  const Term result = step.right;
  if (step.left == result) {
    return {result};
  }
  recorded_operands_ += 2 + step.parts.size();
  if (step.reason == Reason::Rule || step.reason == Reason::Inside) {
    recorded_operands_ += store_.children(step.left).size() + store_.children(result).size();
  }
  check_effort(limits_, recorded_operands_, work());
  return {result, proof_->add(std::move(step))};
}

Derivation Rewriter::once(Strategy strategy, Term formula) {
  if (const auto found = remembered_.find({strategy, formula}); found != remembered_.end()) {
    return found->second;
  }
  if (calls_++ % 64 == 0) {
    limits_.check_time(work());
  }
  const Derivation derivation = strategy(*this, formula);
  remembered_.emplace(std::pair(strategy, formula), derivation);
  return derivation;
}

std::size_t Rewriter::size_of(Term formula) {
  if (is_variable(formula)) {
    return 0;
  }
  if (is_literal(store_, formula)) {
    return 1;
  }
  if (const auto found = sizes_.find(formula); found != sizes_.end()) {
    return found->second;
  }
  std::size_t size = 0;
  for (const Term child : store_.children(formula)) {
    size += std::min(size_of(child), std::numeric_limits<std::size_t>::max() - size);
  }
  sizes_.emplace(formula, size);
  return size;
}

Term unsigned_part(const Store& store, Term formula) {
  return store.kind(formula) == Kind::Not ? store.children(formula)[0] : formula;
}

bool is_literal(const Store& store, Term formula) {
  return is_atomic(store.kind(unsigned_part(store, formula)));
}

void too_deep(std::string_view work) {
  throw LimitReached(Limit::Nesting, fmt::format("{} would be nested too deeply", work));
}

}  // namespace udl::rewrite
