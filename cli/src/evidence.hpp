// How `validate` and `equiv` show what they found.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "cli/src/json.hpp"
#include "udl/props/validate.hpp"

namespace udl::cli {

using Validated = std::pair<props::Theorem, props::Tally>;

/// `passed`, `failed`, `undecided` if no case passed for limits, or `no cases`.
std::string_view verdict_of(const props::Tally& tally);

void print_tally_heading();
void print_tally(const Validated& validated);
/// A column for each theorem with a passed case, and then the passes that took effect.
void print_features(std::span<const Validated> validated);
/// The members of the property's JSON object, but for a counterexample.
void write_tally(Json& json, const Validated& validated);

void print_indented(std::string_view text);
/// Marks the answers that not all results have.
void print_results(std::span<const props::Fault::Result> results);
void write_results(Json& json, std::span<const props::Fault::Result> results);

/// What each program answers on the database that tells them apart.
std::vector<props::Fault::Result> results_of(Store& store, const props::Distinction& distinction,
                                             const std::string& left, const std::string& right);
/// `all 2^24 databases over {a, b, c, d}`
std::string all_databases(const Store& store, const props::Comparison& comparison);

}  // namespace udl::cli
