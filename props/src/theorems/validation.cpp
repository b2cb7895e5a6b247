#include "props/src/theorems/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "props/src/theorems/trial.hpp"

namespace udl::props {
namespace {

enum class Verdict : std::uint8_t { Passed, Limited, Skipped, Failed };

struct Judgement {
  Verdict verdict = Verdict::Skipped;
  std::optional<Features> features{};
  std::optional<Fault> fault{};
  std::string limit{};
};

/// Judges cases on one thread.
class Judge {
 public:
  Judge(const Property& property, const Campaign& campaign)
      : property_(property), campaign_(campaign), limits_(campaign.limits) {
    limits_.progress = nullptr;
  }

  [[nodiscard]] Case case_at(std::uint64_t index) const {
    return campaign_.program
               ? campaign_.program->random_case(property_.universes, campaign_.seed, index)
               : property_.random_case(campaign_.seed, index);
  }

  Judgement judge(const Case& subject, std::uint64_t index) {
    limits_.check_time("validation");
    if (!property_.applies_to(subject)) {
      return {};
    }
    try {
      const Expected expected = reference(*subject.store, subject.program, subject.goal(), limits_);
      std::optional<Fault> fault = fault_in(subject, expected, index);
      return {fault ? Verdict::Failed : Verdict::Passed, Features(subject, expected),
              std::move(fault)};
    } catch (const LimitReached& reached) {
      if (reached.limit() == Limit::Time || reached.limit() == Limit::Interrupt) {
        throw;
      }
      return {.verdict = Verdict::Limited, .limit = reached.diagnostics().front().message};
    }
  }

 private:
  std::optional<Fault> fault_in(const Case& subject, const Expected& expected,
                                std::uint64_t index) {
    Trial trial{*subject.store,
                subject.program,
                subject.goal(),
                expected,
                Random(campaign_.seed, index, 1),
                limits_,
                campaign_.reading,
                oracle_};
    try {
      property_.check(trial);
    } catch (const LimitReached& reached) {
      const bool must_be_finite =
          subject.program.universe.is_finite() || trial.goal_is_admissible();
      trial.require(reached.limit() != Limit::InfiniteAnswers || !must_be_finite,
                    fmt::format("the answers are finite, yet: {}", reached.what()));
      if (!trial.fault) {
        throw;
      }
    } catch (const std::exception& error) {
      trial.require(false, fmt::format("a well-formed case is refused: {}", error.what()));
    }
    return std::move(trial.fault);
  }

  const Property& property_;
  const Campaign& campaign_;
  Limits limits_;
  Oracle oracle_{limits_};
};

/// Lends each thread a judge. They are kept, because Z3 is slow to start.
class Bench {
 public:
  Bench(const Property& property, const Campaign& campaign)
      : property_(property), campaign_(campaign) {}

  Judgement judge(std::uint64_t index) {
    std::unique_ptr<Judge> judge = take();
    Judgement judgement = judge->judge(judge->case_at(index), index);
    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(judge));
    return judgement;
  }

  std::unique_ptr<Judge> take() {
    const std::scoped_lock lock(mutex_);
    if (idle_.empty()) {
      return std::make_unique<Judge>(property_, campaign_);
    }
    std::unique_ptr<Judge> judge = std::move(idle_.back());
    idle_.pop_back();
    return judge;
  }

 private:
  const Property& property_;
  const Campaign& campaign_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Judge>> idle_;
};

Counterexample shrunk_failure(Judge& judge, std::uint64_t index, Fault fault) {
  Counterexample found{index, {}, std::move(fault)};
  found.shrunk = shrink(judge.case_at(index), [&](const Case& simpler) {
    std::optional<Fault> still = judge.judge(simpler, index).fault;
    if (still) {
      found.fault = std::move(*still);
    }
    return still.has_value();
  });
  return found;
}

void count(const Judgement& judgement, std::uint64_t index, Tally& tally) {
  if (judgement.verdict == Verdict::Limited && tally.limited++ == 0) {
    tally.first_limit = {index, judgement.limit};
  }
  tally.skipped += judgement.verdict == Verdict::Skipped ? 1 : 0;
  if (judgement.verdict == Verdict::Passed) {
    ++tally.passed;
    for (std::size_t feature = 0; feature < tally.features.size(); ++feature) {
      tally.features[feature] += judgement.features->has(static_cast<Feature>(feature)) ? 1U : 0U;
    }
  }
}

}  // namespace

Tally validate(const Property& property, const Campaign& campaign) {
  constexpr std::uint64_t batch_size = 4096;
  const std::uint64_t total = campaign.shard.size(campaign.cases);
  Bench bench(property, campaign);
  Tally tally;
  // Counting a batch in order, once it is done, keeps the tally the same for any number of threads.
  for (std::uint64_t start = 0; start < total; start += batch_size) {
    std::vector<Judgement> judgements(std::min(batch_size, total - start));
    std::atomic<std::uint64_t> done = start;
    const auto judge = [&](std::uint64_t place) {
      judgements[place] = bench.judge(campaign.shard.index(start + place));
      ++done;
      return !judgements[place].fault;
    };
    for_each_position(judgements.size(), campaign.threads, judge, [&] {
      if (campaign.limits.progress) {
        campaign.limits.progress(
            fmt::format("theorem {}: {} of {} cases", property.name, done.load(), total));
      }
    });
    for (const Judgement& judgement : judgements) {
      const std::uint64_t index = campaign.shard.index(tally.cases());
      if (judgement.fault) {
        tally.counterexample = shrunk_failure(*bench.take(), index, *judgement.fault);
        return tally;
      }
      count(judgement, index, tally);
    }
  }
  return tally;
}

std::optional<Fault> fault_of(const Property& property, const Case& subject,
                              const Campaign& campaign, std::uint64_t index) {
  Judgement judgement = Judge(property, campaign).judge(subject, index);
  if (judgement.verdict == Verdict::Skipped) {
    throw InputError(fmt::format("theorem {} does not speak of this case", property.name));
  }
  if (judgement.verdict == Verdict::Limited) {
    throw LimitReached(Limit::Size, judgement.limit);
  }
  return std::move(judgement.fault);
}

}  // namespace udl::props
