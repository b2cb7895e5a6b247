// Draws cases until one has answers and suits the engine, so that no case of a campaign is idle.
#include "props/src/engines/test_cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/shard.hpp"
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

props::CaseOptions options_for(const props::Suite& suite, const Target* target,
                               std::uint64_t draw) {
  props::CaseOptions options = suite.options;
  if (target != nullptr) {
    options.updates = options.updates && target->takes_updates;
    // Large recursive programs are past what can be compiled.
    options.recursion = options.recursion && (!target->is_sql || draw < 4);
  }
  return options;
}

Translation translation_of(const TranslatedCase& test, const Target& target, const Limits& limits) {
  Translation translation = target.translate({.store = *test.subject.store,
                                              .program = test.subject.program,
                                              .limits = limits,
                                              .expected = &test.expected});
  std::ranges::sort(translation.expected);
  return translation;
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

std::string annotated_program(const props::TestCase& test) {
  Store& store = *test.subject.store;
  std::string text =
      fmt::format("% {}\n{}% outcome: {}\n", test.name, to_string(store, test.subject.program),
                  to_string(test.expected.status));
  for (const auto& answer :
       props::lines_of(store, test.expected.answers, test.subject.goal().variables)) {
    text += fmt::format("% answer: {}\n", answer);
  }
  return text;
}

Files files_of(const TranslatedCase& test, const Target* target) {
  const Translation& translation = test.translation;
  Files files = target != nullptr ? input_files(*target, test.name, translation) : Files{};
  files.emplace(test.name + ".udl", annotated_program(test));
  if (!translation.expected_files.empty()) {
    files.insert(translation.expected_files.begin(), translation.expected_files.end());
    // Souffle's test suite also compares what is printed, which is nothing.
    files.insert({{test.name + ".out", ""}, {test.name + ".err", ""}});
  } else if (target != nullptr) {
    files.emplace("expected.txt", text_of(translation.expected));
  }
  return files;
}

}  // namespace

TranslatedCase generated_case(const props::Suite& suite, std::uint64_t position,
                              const Target* target) {
  const std::uint64_t index = suite.shard.index(position);
  constexpr std::uint64_t seed_step = 0x9E3779B97F4A7C15;
  for (std::uint64_t draw = 0; draw < most_draws; ++draw) {
    TranslatedCase test{{fmt::format("seed{}-case{}", suite.seed, index + 1),
                         props::generate_case(options_for(suite, target, draw),
                                              suite.seed + (draw * seed_step), index)}};
    const props::Case& subject = test.subject;
    try {
      test.expected = props::reference(*subject.store, subject.program, subject.goal());
      if (test.expected.answers.empty() && (index + 1) % cases_per_empty != 0) {
        continue;
      }
      if (target != nullptr) {
        test.translation = translation_of(test, *target, {.max_size = most_compiled_literals});
      }
      return test;
    } catch (const Error&) {
      continue;
    }
  }
  throw LimitReached(Limit::Size,
                     fmt::format("none of {} draws gave a case with answers that can be exported; "
                                 "ask for smaller cases, or a wider fragment",
                                 most_draws));
}

TranslatedCase translated_case(std::string name, props::Case subject, const Target& target,
                               const Limits& limits) {
  TranslatedCase test{{std::move(name), std::move(subject)}};
  Store& store = *test.subject.store;
  const Program& program = test.subject.program;
  reject_sets(store, program.rules, program.goals);
  // A refusal comes before the evaluation, which might not end for the same reason.
  target.translate({.store = store, .program = program, .limits = limits});
  try {
    Limits brief = limits;
    brief.max_rows = std::min(limits.max_rows, most_reference_steps);
    test.expected = props::reference(store, program, test.subject.goal(), brief);
  } catch (const LimitReached&) {
    test.expected = expected_by_engine(test.subject, limits);
  }
  test.translation = translation_of(test, target, limits);
  return test;
}

}  // namespace udl::engines

namespace udl::props {

void generate_tests(const Suite& suite, const std::function<void(const TestCase&)>& take,
                    const GenerateOptions& options) {
  const auto* target = options.engine.empty() ? nullptr : &engines::target_named(options.engine);
  const std::uint64_t count = suite.shard.size(suite.cases);
  const std::size_t batch_size = 32 * std::max<std::size_t>(options.threads, 1);
  for (std::uint64_t done = 0; done < count;) {
    std::vector<engines::TranslatedCase> batch(std::min<std::uint64_t>(count - done, batch_size));
    for_each_position(batch.size(), options.threads, [&](std::uint64_t position) {
      options.limits.check_time("generating cases");
      batch[position] = engines::generated_case(suite, done + position, target);
      batch[position].files = engines::files_of(batch[position], target);
      return true;
    });
    std::ranges::for_each(batch, take);
    done += batch.size();
    if (options.limits.progress) {
      options.limits.progress(fmt::format("{} of {} cases", done, count));
    }
  }
}

}  // namespace udl::props
