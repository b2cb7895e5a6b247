// Sizes that are not given grow with those that are.
#include "cli/src/suite_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "udl/props/export.hpp"

namespace udl::cli {
namespace {

std::size_t size_within(const char* flag, std::uint64_t value, std::uint64_t most) {
  if (value == 0 || value > most) {
    throw InputError(fmt::format("{} takes a number from 1 to {}", flag, most));
  }
  return value;
}

}  // namespace

void SuiteOptions::declare(Arguments& arguments) {
  arguments.option("--cases N", cases_, "How many cases, over all shards");
  arguments.option("--seed S", seed_, "The same seed gives the same cases");
  arguments.option("--shard I/N", shard_, "Take every Nth case, starting with the Ith");
  arguments.option("--rules N", rules_, "Most rules in a case, up to 60");
  arguments.option("--max-facts N", facts_, "Most facts in a case (default: twice the rules)");
  arguments.option("--constants N", constants_,
                   "Most constants in a case (default: enough for the facts)");
  arguments.choice("--universes KIND", universes_, {"open", "finite", "both"},
                   "The universes of the cases");
  arguments.flag("--no-recursion", no_recursion_, "Leave out recursion");
  arguments.flag("--no-negation", no_negation_, "Leave out negated atoms");
  arguments.flag("--no-updates", no_updates_, "Leave out updates");
  arguments.flag("--no-disequalities", no_disequalities_, "Leave out !=");
  arguments.flag("--no-formulas", no_formulas_, "Leave out disjunctions and quantifiers");
  arguments.flag("--range-restricted", range_restricted_,
                 "Bind every variable by a positive atom or an equality");
  arguments.flag("--admissible", admissible_, "Leave out goals that are not admissible");
  arguments.flag("--plain-constants", plain_constants_, "Use only a, b, c, ... as constants");
}

props::Suite SuiteOptions::suite() const {
  const std::size_t rules = size_within("--rules", rules_, 60);
  const std::size_t facts = size_within("--max-facts", facts_.value_or(2 * rules), 10'000);
  const auto enough = std::max<std::uint64_t>(4, static_cast<std::uint64_t>(std::sqrt(facts)));
  const auto universes = universes_ == "both"   ? props::Universes::Both
                         : universes_ == "open" ? props::Universes::Open
                                                : props::Universes::Finite;
  return {.options = {.rules = rules,
                      .constants = size_within("--constants", constants_.value_or(enough), 1000),
                      .facts = facts,
                      .universes = universes,
                      .recursion = !no_recursion_,
                      .negation = !no_negation_,
                      .updates = !no_updates_,
                      .disequalities = !no_disequalities_,
                      .unrestricted_rules = !range_restricted_,
                      .extended_bodies = !no_formulas_,
                      .inadmissible_goals = !admissible_ && !range_restricted_,
                      .varied_constants = !plain_constants_},
          .seed = seed_,
          .cases = cases_,
          .shard = props::parse_shard(shard_.value_or("1/1"))};
}

void declare_engine(Arguments& arguments, const std::string& flag, std::string& name,
                    const std::string& help) {
  arguments.choice(flag + " NAME", name, props::engine_names(), help);
}

void require_engine(const std::string& flag, const std::string& name) {
  if (name.empty()) {
    throw InputError(
        fmt::format("{} is required: one of {}", flag, fmt::join(props::engine_names(), ", ")));
  }
}

}  // namespace udl::cli
