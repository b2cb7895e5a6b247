// Semi-naive: a round uses at least one rule of the round before. Over a finite universe it ends,
// because each rule that is kept has a ground instance that none before it covers.
#include "solver/src/unfolding/stable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "solver/src/clauses/conversion.hpp"
#include "solver/src/tuning.hpp"
#include "solver/src/unfolding/simplify.hpp"
#include "solver/src/unfolding/unfold.hpp"

namespace udl::unfolding {
namespace {

class Stabiliser {
 public:
  Stabiliser(Store& store, const Program& program, const Stratum& stratum, Unfolded& unfolded,
             Subsumption& subsumption)
      : store_(store),
        program_(program),
        stratum_(stratum),
        unfolded_(unfolded),
        subsumption_(subsumption),
        budget_(subsumption.budget()) {
    for (const Symbol predicate : stratum.predicates) {
      growing_.emplace(predicate, Growing{Definition(budget_)});
    }
    for (const std::size_t index : stratum.rules) {
      add_source(program.rules[index]);
    }
  }

  std::size_t run() {
    try {
      for (round_ = 1; run_round() && stratum_.recursive; ++round_) {
        age_clauses();
      }
    } catch (const LimitReached& reached) {
      if (reached.limit() == Limit::Size && growths_ > 1 && !program_.universe.is_finite()) {
        ask_for_universe();
      }
      throw;
    }
    budget_.lift_cut_off();
    for (auto& [predicate, growing] : growing_) {
      budget_.turn_to(predicate, last_fruitful_round_);
      unfolded_[predicate] = simplified(std::move(growing.definition), subsumption_);
    }
    return last_fruitful_round_;
  }

 private:
  struct Growing {
    Definition definition;
    /// The kept clauses of the last round, of the rounds before it, and of both.
    Callees fresh{};
    Callees old{};
    Callees all{};
  };

  struct Candidate {
    Clause clause;
    std::size_t serial;
  };

  void add_source(const Rule& rule) {
    budget_.turn_to(store_.predicate(rule.head), 1);
    budget_.check_rule_size(rule.body.atoms.size() + rule.body.updates.size());
    std::optional<Clause> clause = canonical_clause(store_, rule, [this](Symbol predicate) {
      return growing_.contains(predicate) || unfolded_.contains(predicate);
    });
    if (!clause) {
      return;
    }
    for (const Symbol predicate : called_by(*clause)) {
      if (!growing_.contains(predicate) && !lower_.contains(predicate)) {
        lower_.emplace(predicate, callees_in(unfolded_.at(predicate)));
      }
    }
    sources_.push_back(std::move(*clause));
  }

  /// Returns whether it kept a rule.
  bool run_round() {
    first_of_round_ = serial_ + 1;
    for (const Clause& source : sources_) {
      unfold_source(source);
    }
    judge_batch();
    return last_fruitful_round_ == round_;
  }

  void unfold_source(const Clause& source) {
    budget_.turn_to(source.predicate, round_);
    const std::vector<Symbol> called = called_by(source);
    std::vector<const Callees*> callees;
    for (const Symbol predicate : called) {
      const auto own = growing_.find(predicate);
      callees.push_back(own == growing_.end() ? &lower_.at(predicate) : &own->second.all);
    }
    const std::function<void(Clause)> emit = [this](Clause clause) { enqueue(std::move(clause)); };
    if (round_ == 1) {
      unfold(store_, source, callees, budget_, emit);
      return;
    }
    for (std::size_t call = 0; call < called.size(); ++call) {
      if (const auto own = growing_.find(called[call]); own != growing_.end()) {
        callees[call] = &own->second.fresh;
        unfold(store_, source, callees, budget_, emit);
        callees[call] = &own->second.old;
      }
    }
  }

  void enqueue(Clause clause) {
    batch_.push_back({std::move(clause), ++serial_});
    if (batch_.size() == tuning::rules_per_batch) {
      judge_batch();
    }
  }

  void judge_batch() {
    std::stable_sort(batch_.begin(), batch_.end(), [](const auto& left, const auto& right) {
      return left.clause.size() < right.clause.size();
    });
    for (Candidate& candidate : batch_) {
      budget_.turn_to(candidate.clause.predicate, round_);
      judge(std::move(candidate.clause), candidate.serial);
    }
    batch_.clear();
  }

  void judge(Clause clause, std::size_t serial) {
    Definition& definition = growing_.at(clause.predicate).definition;
    const std::vector<Entry*> near = stratum_.recursive
                                         ? definition.near(clause)
                                         : definition.near(clause, tuning::most_subsumers);
    const std::vector<const Pattern*> subsumers = patterns_of(near);
    if (subsumption_.at_sight(clause, subsumers)) {
      return;
    }
    drop_implied_literals(clause, subsumption_);
    // Without recursion nothing depends on the full test, so it is left to simplification.
    const std::uint64_t start = budget_.steps();
    if (!subsumption_.is_solvable(clause) ||
        (stratum_.recursive && subsumption_.by_instances(clause, subsumers))) {
      if (stratum_.recursive && budget_.steps() - start >= tuning::steps_for_lemma) {
        definition.add(std::move(clause), serial, Entry::State::Lemma);
      }
      return;
    }
    note_growth(clause);
    const Pattern* const added = &definition.add(std::move(clause), serial).pattern;
    for (Entry* entry : near) {
      if (subsumption_.at_sight(entry->whole, {&added, 1})) {
        definition.drop(*entry);
      }
    }
  }

  // Rules with a bounded number of variables are finitely many, so only growth can go on for ever.
  void note_growth(const Clause& clause) {
    last_fruitful_round_ = round_;
    if (clause.names.size() <= most_variables_) {
      return;
    }
    most_variables_ = clause.names.size();
    last_grown_ = clause.predicate;
    if (std::exchange(last_growth_round_, round_) != round_ && ++growths_ == tuning::free_growths &&
        !program_.universe.is_finite()) {
      budget_.cut_off_after(budget_.max_steps() / tuning::open_universe_share);
    }
  }

  void age_clauses() {
    for (auto& [predicate, growing] : growing_) {
      growing.fresh.clear();
      growing.old.clear();
      growing.all.clear();
      growing.definition.forget_dropped();
      for (const Entry* entry : growing.definition.kept()) {
        (entry->serial >= first_of_round_ ? growing.fresh : growing.old).push_back(&entry->clause);
        growing.all.push_back(&entry->clause);
      }
    }
  }

  [[noreturn]] void ask_for_universe() const {
    const auto recurs = [this](std::size_t index) {
      const Rule& rule = program_.rules[index];
      return store_.predicate(rule.head) == last_grown_ &&
             std::any_of(rule.body.atoms.begin(), rule.body.atoms.end(),
                         [this](Term atom) { return growing_.contains(store_.predicate(atom)); });
    };
    const auto index = std::find_if(stratum_.rules.begin(), stratum_.rules.end(), recurs);
    throw LimitReached(
        Limit::Size,
        fmt::format("{} is recursive, and its rules were still growing during {}; to compile it, "
                    "give a finite universe with #universe, --universe or --finite",
                    store_.text(last_grown_), budget_.describe()),
        program_.rules[*index].origin.start);
  }

  Store& store_;
  const Program& program_;
  const Stratum& stratum_;
  Unfolded& unfolded_;
  Subsumption& subsumption_;
  Budget& budget_;
  Clauses sources_;
  std::map<Symbol, Callees> lower_;
  std::map<Symbol, Growing> growing_;
  std::vector<Candidate> batch_;
  std::size_t round_ = 1;
  std::size_t last_fruitful_round_ = 0;
  std::size_t serial_ = 0;
  std::size_t first_of_round_ = 0;

  std::size_t most_variables_ = 0;
  std::size_t growths_ = 0;
  std::size_t last_growth_round_ = 0;
  Symbol last_grown_{};
};

}  // namespace

std::size_t unfold_until_stable(Store& store, const Program& program, const Stratum& stratum,
                                Unfolded& unfolded, Subsumption& subsumption) {
  return Stabiliser(store, program, stratum, unfolded, subsumption).run();
}

}  // namespace udl::unfolding
