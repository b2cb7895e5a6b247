// Finds an instance of a pattern with a subject's head, exactly its updates, and some of its
// literals. That is θ-subsumption, but for the updates, which must be equal as sets.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/src/clauses/pattern.hpp"
#include "solver/src/clauses/step_counter.hpp"
#include "solver/src/clauses/subject.hpp"

namespace udl::clauses {

class Matcher {
 public:
  explicit Matcher(StepCounter& steps) : steps_(steps) {}

  /// Whether it can match in any part of the subject, by their functors alone.
  static bool has_functors_for(const Pattern& pattern, const Subject& subject) {
    return (pattern.signature & ~subject.signature()) == 0 &&
           pattern.update_functor_count == subject.update_bucket_count();
  }

  /// `choices` are the values for variables that occur in the pattern's conditions alone.
  bool matches(const Pattern& pattern, const Subject& subject, std::span<const Term> choices);

  /// The values of the pattern's variables in the last match.
  [[nodiscard]] std::span<const Term> values() const { return values_; }

 private:
  /// A bucket of the subject. An update's rows must all be hit.
  struct Use {
    const Subject::Bucket* bucket = nullptr;
    std::size_t first_hit = 0;
    std::size_t missed = 0;
  };
  /// Where the search stands at one instruction.
  struct Frame {
    /// The next row or choice to try.
    std::size_t next = 0;
    /// The earlier instructions that made its tries fail.
    InstructionSet blame = 0;
  };

  bool find_buckets();
  bool bind(const Arguments& arguments, std::span<const Term> row, std::size_t bound);
  bool search();
  bool jump_back(std::size_t& index);
  /// These make the next try that holds.
  bool advance(const Pattern::Instruction& instruction, Frame& frame);
  bool find(const Pattern::Instruction& instruction, Frame& frame);
  bool check(const Literal& literal);

  StepCounter& steps_;
  const Pattern* pattern_ = nullptr;
  const Subject* subject_ = nullptr;
  std::span<const Term> choices_;
  std::vector<Term> values_;
  std::vector<Use> uses_;
  std::vector<std::uint32_t> hits_;
  std::vector<Term> scratch_;
  std::vector<Frame> frames_;
};

}  // namespace udl::clauses
