#include "udl/props/validate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>
#include <new>
#include <thread>

#include "props/src/generators/editing.hpp"
#include "props/src/generators/features.hpp"
#include "props/src/shard.hpp"
#include "props/src/theorems/check.hpp"
#include "props/src/theorems/own_program.hpp"
#include "props/src/theorems/properties.hpp"
#include "udl/solver/analysis.hpp"
#include "udl/solver/compile.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::props {
namespace {

paper::Reading reading_named(std::string_view name) {
  const std::vector<std::string> names = misprints();
  const auto found = std::ranges::find(names, name);
  if (found == names.end() && !name.empty()) {
    throw InputError(
        fmt::format("there is no reading '{}'; choose from {}", name, fmt::join(names, ", ")));
  }
  return static_cast<paper::Reading>(name.empty() ? 0 : 1 + (found - names.begin()));
}

/// What came of one case. With nothing set, it was skipped.
struct CaseResult {
  /// Set if it passed.
  std::optional<Features> features{};
  std::set<std::string> passes{};
  std::optional<std::string> limit{};
  std::optional<Fault> fault{};
};

void count(const CaseResult& result, std::uint64_t index, Tally& tally) {
  if (result.limit && tally.limited++ == 0) {
    tally.first_limit = {index, *result.limit};
  }
  if (!result.features) {
    tally.skipped += result.limit ? 0U : 1U;
    return;
  }
  ++tally.passed;
  for (std::size_t feature = 0; feature < tally.features.size(); ++feature) {
    tally.features[feature].cases += result.features->has(static_cast<Feature>(feature)) ? 1U : 0U;
  }
  for (const std::string& pass : result.passes) {
    auto known = std::ranges::lower_bound(tally.passes, pass, {}, &Tally::Count::name);
    if (known == tally.passes.end() || known->name != pass) {
      known = tally.passes.insert(known, {pass});
    }
    ++known->cases;
  }
}

std::vector<std::string> untested_passes(const Tally& tally) {
  // The rarest pass takes effect in about one case in fifty, so fewer could miss it by chance.
  constexpr std::size_t enough_cases = 900;
  std::vector<std::string> untested;
  for (const EnginePass& pass : engine_passes()) {
    if (tally.passed >= enough_cases &&
        std::ranges::count(tally.passes, pass.name, &Tally::Count::name) == 0) {
      untested.emplace_back(pass.name);
    }
  }
  return untested;
}

class Validation {
 public:
  /// Without `own`, the programs are random.
  Validation(const Specification& property, const ValidateOptions& options,
             const OwnProgram* own = nullptr)
      : property_(property),
        options_(options),
        own_(own),
        reading_(reading_named(options.reading)),
        limits_(options.limits) {
    limits_.progress = nullptr;
  }

  Tally run() {
    constexpr std::uint64_t batch_size = 4096;
    const Shard& shard = options_.shard;
    const std::uint64_t total = shard.size(options_.cases);
    Tally tally;
    for (const std::string_view name : feature_names) {
      tally.features.push_back({std::string(name)});
    }
    // Counting a batch in order, once it is done, keeps the tally the same for any threads.
    for (std::uint64_t start = 0; start < total; start += batch_size) {
      std::vector<CaseResult> results(std::min(batch_size, total - start));
      std::atomic<std::uint64_t> done = start;
      const auto work = [&](std::uint64_t place) {
        const std::uint64_t index = shard.index(start + place);
        results[place] = result_of(case_at(index), index);
        ++done;
        return !results[place].fault;
      };
      for_each_position(results.size(), options_.threads, work, [&] {
        if (options_.limits.progress) {
          options_.limits.progress(
              fmt::format("{}: {} of {} cases", property_.claim, done.load(), total));
        }
      });
      for (const CaseResult& result : results) {
        const std::uint64_t index = shard.index(tally.cases());
        if (result.fault) {
          tally.counterexample = shrunk(index, *result.fault);
          return tally;
        }
        count(result, index, tally);
      }
    }
    if (property_.counts_passes && own_ == nullptr) {
      tally.untested_passes = untested_passes(tally);
    }
    return tally;
  }

 private:
  [[nodiscard]] Case case_at(std::uint64_t index) const {
    return own_ != nullptr ? own_->random_case(property_.universes, options_.seed, index)
                           : property_.random_case(options_.seed, index, !options_.reading.empty());
  }

  CaseResult result_of(const Case& subject, std::uint64_t index) {
    limits_.check_time("validation");
    if (!property_.applies_to(subject)) {
      return {};
    }
    try {
      const Expected expected = reference(*subject.store, subject.program, subject.goal(), limits_);
      Check check{subject, expected, Random(options_.seed, index, 1), limits_, reading_, oracle()};
      apply(check);
      return {Features(subject, expected), std::move(check.passes), {}, std::move(check.fault)};
    } catch (const LimitReached& reached) {
      if (reached.limit() == Limit::Time || reached.limit() == Limit::Interrupt) {
        throw;
      }
      return {.limit = reached.diagnostics().front().message};
    }
  }

  void apply(Check& check) const {
    try {
      property_.check(check);
    } catch (const LimitReached& reached) {
      const bool is_finite = check.program.universe.is_finite() ||
                             admissibility(check.store, check.program, check.goal).admissible;
      check.require(reached.limit() != Limit::InfiniteAnswers || !is_finite,
                    fmt::format("the answers are finite, yet: {}", reached.what()));
      if (!check.fault) {
        throw;
      }
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      check.require(false, fmt::format("a well-formed case is refused: {}", error.what()));
    }
  }

  Tally::Counterexample shrunk(std::uint64_t index, Fault fault) {
    const Case smallest = shrink(case_at(index), [&](const Case& simpler) {
      const std::optional<Fault> still = result_of(simpler, index).fault;
      fault = still.value_or(fault);
      return still.has_value();
    });
    return {index, smallest, std::move(fault)};
  }

  /// Each thread keeps its own, because Z3 is slow to start.
  Oracle& oracle() {
    const std::scoped_lock lock(mutex_);
    return oracles_.try_emplace(std::this_thread::get_id(), limits_).first->second;
  }

  const Specification& property_;
  const ValidateOptions& options_;
  const OwnProgram* own_;
  paper::Reading reading_;
  Limits limits_;
  std::mutex mutex_;
  std::map<std::thread::id, Oracle> oracles_;
};

}  // namespace

/// In the order of paper::Reading.
std::vector<std::string> misprints() {
  return {"comp-one-sol", "negc-conjunction", "previous-stratum"};
}

Tally validate(const Property& property, const CaseOptions& cases, const ValidateOptions& options) {
  const auto apply = [&](Check& check) { check.fault = property(check.subject); };
  return Validation({"", "the property", apply, cases.universes, Scope::All, {cases}}, options)
      .run();
}

Tally validate(const Theorem& theorem, const ValidateOptions& options) {
  return Validation(specification_of(theorem.name), options).run();
}

Tally validate(const Theorem& theorem, const Store& store, const Program& program,
               const ValidateOptions& options) {
  const OwnProgram own(store, program, options.own_facts);
  return Validation(specification_of(theorem.name), options, &own).run();
}

Comparison prove_theorem_7(Store& store, const Program& program, std::string_view reading,
                           const Limits& limits) {
  const paper::Context context{store, program.universe, limits, reading_named(reading)};
  if (!program.universe.is_finite()) {
    throw InputError("a proof for all databases needs a finite universe: give --universe a,b,c");
  }
  if (program.rules.empty()) {
    throw InputError("the program has no rule to compile");
  }
  if (context.reading == paper::Reading::CompOneSol) {
    throw InputError("this reading changes Comp, which a proof for all databases does not use");
  }
  check_program(store, program);
  const Program compiled =
      reading.empty()
          ? compile(store, program, {.limits = limits})
          : Program{program.universe, paper::compositional_semantics(context, program.rules)};
  return compare(store, compiled, {program.universe, program.rules},
                 {.goals = general_goals(store, program.rules), .limits = limits});
}

}  // namespace udl::props
