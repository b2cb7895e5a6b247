// Draws cases until one has answers and suits the engine, so that no case of a campaign is idle.
#include "props/src/engines/samples.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::engines {
namespace {

constexpr std::uint64_t most_draws = 1000;
// A goal without answers finds wrong answers too, so every so many cases may have one.
constexpr std::uint64_t cases_per_empty = 12;
// Sizes and not seconds, so that every machine passes over the same draws.
constexpr std::size_t most_compiled_literals = 10'000;
constexpr std::size_t most_reference_steps = 5'000'000;

props::CaseOptions options_for(const Suite& suite, std::uint64_t draw) {
  props::CaseOptions options = suite.options;
  if (suite.engine != nullptr) {
    options.updates = options.updates && suite.engine->takes_updates;
    // Large recursive programs are past what can be compiled.
    options.recursion = options.recursion && (!suite.engine->is_sql || draw < 4);
  }
  return options;
}

Translation translation_of(const Sample& sample, const Engine& engine, const Limits& limits) {
  return engine.translate({.store = *sample.subject.store,
                           .program = sample.subject.program,
                           .limits = limits,
                           .expected = &sample.expected});
}

props::Expected expected_by_engine(const props::Case& subject, const Limits& limits) {
  Store& store = *subject.store;
  const Answers found = answers(store, subject.program, subject.goal(), {.limits = limits});
  if (!found.constrained.empty()) {
    return props::reference(store, subject.program, subject.goal(), limits);
  }
  props::Expected expected;
  std::map<Term, Kind> signs;
  for (std::size_t row = 0; row < found.rows.size(); ++row) {
    const auto updates = found.updates_of(row);
    props::GroundAnswer answer{{found.rows[row].begin(), found.rows[row].end()},
                               {updates.begin(), updates.end()}};
    std::ranges::sort(answer.updates);
    expected.answers.insert(std::move(answer));
    for (const Term update : updates) {
      const Kind sign = store.kind(update);
      if (signs.emplace(updated_atom(store, update), sign).first->second != sign) {
        expected.status = props::Status::Conflict;
      }
    }
  }
  return expected;
}

}  // namespace

Sample generate_sample(const Suite& suite, std::uint64_t index) {
  constexpr std::uint64_t seed_step = 0x9E3779B97F4A7C15;
  for (std::uint64_t draw = 0; draw < most_draws; ++draw) {
    Sample sample{
        fmt::format("seed{}-case{}", suite.seed, index + 1),
        props::generate_case(options_for(suite, draw), suite.seed + (draw * seed_step), index)};
    const props::Case& subject = sample.subject;
    try {
      sample.expected = props::reference(*subject.store, subject.program, subject.goal());
      if (sample.expected.answers.empty() && (index + 1) % cases_per_empty != 0) {
        continue;
      }
      if (suite.engine != nullptr) {
        sample.translation =
            translation_of(sample, *suite.engine, {.max_size = most_compiled_literals});
      }
      return sample;
    } catch (const Error&) {
      continue;
    }
  }
  throw LimitReached(Limit::Size,
                     fmt::format("none of {} draws gave a case with answers that can be exported; "
                                 "ask for smaller cases, or a wider fragment",
                                 most_draws));
}

Sample sample_of(std::string name, props::Case subject, const Engine& engine,
                 const Limits& limits) {
  Sample sample{std::move(name), std::move(subject)};
  Store& store = *sample.subject.store;
  const Program& program = sample.subject.program;
  // A refusal comes before the evaluation, which might not end for the same reason.
  engine.translate({.store = store, .program = program, .limits = limits});
  try {
    Limits brief = limits;
    brief.max_rows = std::min(limits.max_rows, most_reference_steps);
    sample.expected = props::reference(store, program, sample.subject.goal(), brief);
  } catch (const LimitReached&) {
    sample.expected = expected_by_engine(sample.subject, limits);
  }
  sample.translation = translation_of(sample, engine, limits);
  return sample;
}

std::string annotated_program(const Sample& sample) {
  Store& store = *sample.subject.store;
  const auto& variables = sample.subject.goal().variables;
  std::string text =
      fmt::format("% {}\n{}% outcome: {}\n", sample.name, to_string(store, sample.subject.program),
                  to_string(sample.expected.status));
  for (const auto& [values, updates] : props::spelled(store, sample.expected.answers)) {
    Lines items;
    for (std::size_t i = 0; i < values.size(); ++i) {
      items.push_back(to_string(store, store.equal(variables[i], store.constant(values[i]))));
    }
    items.insert(items.end(), updates.begin(), updates.end());
    text += fmt::format("% answer: {}\n", fmt::join(items.empty() ? Lines{"true"} : items, ", "));
  }
  return text;
}

}  // namespace udl::engines
