// The ground instances of rules that calls demand, as the engine finds them. Their tests and
// extensional atoms hold. Whether their updates are consistent is left to derivations.hpp, so that
// no update sets are listed. A *candidate* is the head of such an instance.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "solver/src/explanation/instrumented.hpp"

namespace udl::explanation {

/// Instances of one evaluation are numbered in the order of their rules.
enum class InstanceId : std::uint32_t {};
/// Candidates are numbered from 0. There can be millions, so they are rows and not terms.
enum class CandidateId : std::uint32_t {};

class Grounding {
 public:
  /// It refers to all its arguments.
  Grounding(Store& store, const Program& program, const Goal& goal, const Options& options,
            Named named);

  /// Runs the engine on those of the calls that no earlier call covers. They have one predicate,
  /// and constants in the same places.
  void demand(std::span<const Term> calls);
  /// The facts or candidates that have the call's constants, each once.
  std::vector<Term> matching(Term call);

  /// For each predicate and each way of calling it, the bound values of all calls so far.
  using Calls = std::map<Symbol, std::map<Adornment, Rows>>;
  [[nodiscard]] const Calls& calls() const { return calls_; }
  [[nodiscard]] std::size_t candidate_count() const { return last_instance_.size(); }
  [[nodiscard]] std::span<const CandidateId> candidates_of(Symbol predicate) const;
  /// The atom is a candidate.
  [[nodiscard]] CandidateId id_of(Term atom) const;

  /// Appends those of a candidate. Among them are all that its consistent derivations end in.
  void add_instances_of(CandidateId candidate, std::vector<InstanceId>& found) const;
  [[nodiscard]] const RecordedRule& rule_of(InstanceId instance) const;
  /// The arguments of its head.
  [[nodiscard]] std::span<const Symbol> head_of(InstanceId instance) const;
  [[nodiscard]] std::span<const CandidateId> premises_of(InstanceId instance) const;
  [[nodiscard]] Substitution values_of(InstanceId instance) const;
  [[nodiscard]] std::vector<Term> updates_of(InstanceId instance) const;

  [[nodiscard]] InstrumentedProgram& program() { return program_; }
  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const Limits& limits() const { return options_.limits; }

 private:
  /// Ends a chain of instances or of rows.
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Instance {
    /// Indexes into `program_.recorded()`, and into that rule's `values_` and `premises_`.
    std::uint32_t rule = 0;
    std::uint32_t row = 0;
    /// The one before it with the same head.
    std::uint32_t previous = none;
  };
  /// Chains the rows whose bound columns have the same hash.
  struct Index {
    boost::unordered_flat_map<std::size_t, std::uint32_t> last;
    std::vector<std::uint32_t> previous;
  };

  /// The candidates of one predicate.
  class Candidates {
   public:
    explicit Candidates(std::size_t arity)
        : rows_(arity), trie_(std::max<std::size_t>(arity, 2) - 1) {}

    /// False if the row is there already.
    bool add(std::span<const Symbol> row, CandidateId id);
    [[nodiscard]] std::optional<CandidateId> find(std::span<const Symbol> row) const;
    [[nodiscard]] const Rows& rows() const { return rows_; }
    [[nodiscard]] std::span<const CandidateId> ids() const { return ids_; }

   private:
    Rows rows_;
    std::vector<CandidateId> ids_;
    /// Each level maps a prefix's number and the next cell to the longer prefix's number, and the
    /// last to the id. The first cell is its own number, so a pair takes a single lookup.
    std::vector<boost::unordered_flat_map<std::uint64_t, std::uint32_t>> trie_;
  };

  [[nodiscard]] const Instance& at(InstanceId id) const {
    return instances_[static_cast<std::size_t>(id)];
  }
  bool is_covered(Term call);
  std::vector<std::uint32_t> rows_matching(const Rows& rows, std::span<const Term> pattern);
  void add_candidates(Symbol predicate, const Rows& rows);
  void add_instances(std::uint32_t rule, Rows rows, std::size_t known_candidates);
  void add_premises(std::uint32_t rule, const Rows& rows);

  Store& store_;
  const Options& options_;
  InstrumentedProgram program_;
  Calls calls_;
  std::map<Symbol, Candidates> candidates_;
  /// For each candidate.
  std::vector<std::uint32_t> last_instance_;
  std::vector<Instance> instances_;
  std::vector<Rows> values_;
  std::vector<std::vector<CandidateId>> premises_;
  std::map<std::pair<const Rows*, Adornment>, Index> indexes_;
};

}  // namespace udl::explanation
