#include "cli/src/evidence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/src/console.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/reference.hpp"

namespace udl::cli {
namespace {

constexpr std::string_view tally_layout = "{:<8} {:<42} {:>7} {:>7} {:>8}  {}";

/// Never 0 for something that occurred, nor 100 for something that did not always.
std::size_t share_in_percent(std::size_t part, std::size_t whole) {
  const std::size_t rounded = (200 * part + whole) / (2 * whole);
  return part == 0 || part == whole ? rounded : std::clamp<std::size_t>(rounded, 1, 99);
}

}  // namespace

std::string_view verdict_of(const props::Tally& tally) {
  if (tally.counterexample || !tally.untested_passes.empty()) {
    return "failed";
  }
  if (tally.passed > 0) {
    return "passed";
  }
  return tally.limited > 0 ? "undecided" : "no cases";
}

void print_tally_heading() {
  print_line(
      fmt::format(tally_layout, "theorem", "claim", "cases", "passed", "at limit", "verdict"));
}

void print_tally(const Validated& validated) {
  const auto& [theorem, tally] = validated;
  const std::string skipped =
      tally.skipped == 0 ? "" : fmt::format(" ({} outside its scope)", tally.skipped);
  print_line(fmt::format(tally_layout, theorem.name, theorem.claim, tally.cases(), tally.passed,
                         tally.limited, std::string(verdict_of(tally)) + skipped));
}

void print_features(std::span<const Validated> validated) {
  std::vector<std::string> lines{"% of passed cases with"};
  for (const auto& feature : validated.front().second.features) {
    lines.push_back(feature.name);
  }
  for (std::string& line : lines) {
    line = fmt::format("{:<26}", line);
  }
  const std::size_t bare = lines.front().size();
  for (const auto& [theorem, tally] : validated) {
    const std::size_t width = std::max<std::size_t>(3, theorem.name.size());
    for (std::size_t row = 0; tally.passed > 0 && row < lines.size(); ++row) {
      lines[row] +=
          row == 0
              ? fmt::format(" {:>{}}", theorem.name, width)
              : fmt::format(" {:>{}}",
                            share_in_percent(tally.features[row - 1].cases, tally.passed), width);
    }
  }
  if (lines.front().size() > bare) {
    print_line(fmt::format("\n{}", fmt::join(lines, "\n")));
  }
  for (const auto& [theorem, tally] : validated) {
    if (!tally.passes.empty()) {
      print_line(
          fmt::format("\n% of passed cases of '{}' on which a pass took effect", theorem.name));
    }
    for (const auto& [name, cases] : tally.passes) {
      print_line(fmt::format("{:<26} {:>3}", name, share_in_percent(cases, tally.passed)));
    }
  }
}

void write_tally(Json& json, const Validated& validated) {
  const auto& [theorem, tally] = validated;
  json.key("theorem").string(theorem.name).key("verdict").string(verdict_of(tally));
  json.key("cases").number(tally.cases()).key("passed").number(tally.passed);
  json.key("limited").number(tally.limited).key("skipped").number(tally.skipped);
  for (const auto* counts : {&tally.features, &tally.passes}) {
    json.key(counts == &tally.features ? "features" : "passes").open_object();
    for (const auto& [name, cases] : *counts) {
      json.key(name).number(cases);
    }
    json.close_object();
  }
}

void print_indented(std::string_view text) {
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    print_line(fmt::format("  {}", text.substr(0, end)));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
}

void print_results(std::span<const props::Fault::Result> results) {
  for (const auto& [source, lines] : results) {
    print_line(fmt::format("{}:{}", source, lines.empty() ? " no answers" : ""));
    for (const std::string& line : lines) {
      const bool is_common = std::all_of(results.begin(), results.end(), [&](const auto& other) {
        return std::find(other.lines.begin(), other.lines.end(), line) != other.lines.end();
      });
      print_line(fmt::format("  {}{}", line, is_common ? "" : "   <- only here"));
    }
  }
}

void write_results(Json& json, std::span<const props::Fault::Result> results) {
  json.key("results").open_array();
  for (const auto& [source, lines] : results) {
    json.open_object().key("source").string(source).key("answers").strings(lines).close_object();
  }
  json.close_array();
}

std::vector<props::Fault::Result> results_of(Store& store, const props::Distinction& distinction,
                                             const std::string& left, const std::string& right) {
  return {{left, props::lines_of(store, distinction.left, distinction.goal.variables)},
          {right, props::lines_of(store, distinction.right, distinction.goal.variables)}};
}

std::string all_databases(const Store& store, const props::Comparison& comparison) {
  return fmt::format("all 2^{} databases over {{{}}}", comparison.possible_facts,
                     to_string(store, comparison.universe));
}

}  // namespace udl::cli
