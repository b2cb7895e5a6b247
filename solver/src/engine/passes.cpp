#include "solver/src/engine/passes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "solver/src/engine/datalog/datalog.hpp"

namespace udl {
namespace {

constexpr bool needed_pass = false;
constexpr bool optional_pass = true;

constexpr auto all_passes = std::to_array<EnginePass>({
    {"flatten", needed_pass, "turns tests into literals over new predicates"},
    {"reverse-recursion", optional_pass, "lets a linear recursion start from its other end"},
    {"split-constraints", needed_pass, "sets apart the rules whose answers are not ground"},
    {"prune-updates", optional_pass, "finds the updates that can make a derivation inconsistent"},
    {"find-selective", optional_pass, "guesses which predicates have few answers"},
    {"assume-consistent", optional_pass, "runs a transaction without update sets first"},
    {"magic-sets", optional_pass, "computes only the rows that a call asks for"},
    {"carry-updates", needed_pass, "gives rows a column for their update sets"},
    {"collect-updates", needed_pass, "gathers the updates of a transaction"},
    {"delay-negations", needed_pass, "makes a negation wait where demand has put it on a cycle"},
    {"fall-back", optional_pass, "tries another plan when a relation outgrows the facts"},
    {"split-bodies", optional_pass, "gives independent parts of a body relations of their own"},
    {"turn-closures", optional_pass, "turns a transitive closure to the side with larger sets"},
    {"choose-set-columns", optional_pass, "groups rows by a column that their rules pass on"},
    {"order-joins", optional_pass, "orders a body by estimated cost"},
    {"generic-join", optional_pass, "joins a cyclic body one variable at a time"},
    {"join-sets", optional_pass, "takes a set to the head whole"},
    {"skip-repeats", optional_pass, "skips the loops that could only derive a row again"},
});
static_assert(std::ranges::equal(
    std::span(all_passes).subspan(static_cast<std::size_t>(engine::Pass::FirstOfCore)),
    datalog::optimisation_names, {}, &EnginePass::name));

std::size_t index_of_optional_pass(std::string_view name) {
  const auto* const pass = std::ranges::find(all_passes, name, &EnginePass::name);
  if (pass != all_passes.end() && pass->optional) {
    return static_cast<std::size_t>(pass - all_passes.begin());
  }
  std::vector<std::string_view> names;
  for (const EnginePass& each : all_passes) {
    if (each.optional) {
      names.push_back(each.name);
    }
  }
  const std::string fault =
      pass == all_passes.end() ? fmt::format("there is no pass '{}'", name)
                               : fmt::format("the pass '{}' is needed: it {}", name, pass->summary);
  throw InputError(fmt::format("{}; these can be disabled: {}", fault, fmt::join(names, ", ")));
}

}  // namespace

std::span<const EnginePass> engine_passes() { return all_passes; }

namespace engine {

Passes::Passes(const Options& options) : options_(options), disabled_(all_passes.size()) {
  for (const std::string& name : options.disabled_passes) {
    disabled_[index_of_optional_pass(name)] = true;
  }
}

bool Passes::is_on(Pass pass) const { return !disabled_[static_cast<std::size_t>(pass)]; }

void Passes::fire(Pass pass) const {
  if (options_.on_pass && is_on(pass)) {
    options_.on_pass(all_passes[static_cast<std::size_t>(pass)].name);
  }
}

void Passes::show(Pass pass, Callback<std::string()> lines) const {
  if (!options_.on_plan) {
    return;
  }
  const std::string text = lines();
  const std::string_view unchanged = text.empty() ? ": no change" : "";
  options_.on_plan(fmt::format("% {}{}\n{}", all_passes[static_cast<std::size_t>(pass)].name,
                               is_on(pass) ? unchanged : ": disabled", text));
}

void Passes::report(Pass pass, bool changed, Callback<std::string()> lines) const {
  if (changed) {
    fire(pass);
  }
  show(pass, [&] { return changed ? lines() : std::string(); });
}

}  // namespace engine
}  // namespace udl
