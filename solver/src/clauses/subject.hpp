// What a pattern is matched against: a clause in which some variables may have been given values.
// It stands for the ground instances that have those values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/src/clauses/clause.hpp"

namespace udl::clauses {

/// One of 64 bits, so that a set of functors has a signature.
constexpr std::uint64_t signature_of(Functor functor) {
  const std::uint64_t key = std::uint64_t{functor.name} * 8 + static_cast<unsigned>(functor.role);
  return std::uint64_t{1} << (key * 0x9E3779B97F4A7C15U >> 58U);
}

class Subject {
 public:
  /// The literals of one functor, sorted, each once.
  struct Bucket {
    Functor functor{};
    std::uint32_t width = 0;
    std::uint32_t begin = 0;
    std::uint32_t rows = 0;
  };

  Subject() = default;
  /// All instances of a clause without calls.
  explicit Subject(const Clause& clause);

  /// Becomes the part of `whole` in which `variable` is `value`.
  void narrow(const Subject& whole, Term variable, Term value);

  /// False if a disequality fails, two updates conflict, or an atom is both needed and negated.
  [[nodiscard]] bool is_possible() const { return possible_; }
  [[nodiscard]] std::span<const Term> head() const { return {cells_.data(), arity_}; }
  /// Ordered by functor.
  [[nodiscard]] std::span<const Bucket> buckets() const { return buckets_; }
  [[nodiscard]] const Bucket* find(Functor functor) const;
  [[nodiscard]] std::span<const Term> row(const Bucket& bucket, std::size_t index) const {
    return {cells_.data() + bucket.begin + index * bucket.width, bucket.width};
  }
  [[nodiscard]] bool contains(Functor functor, std::span<const Term> arguments) const;
  /// Whether a Role::Differ literal with these arguments holds in every instance, evidently.
  [[nodiscard]] bool implies_difference(std::span<const Term> pairs) const;
  /// The cells that this reads.
  [[nodiscard]] std::size_t size_of_differences() const {
    return cells_.size() - differences_begin_;
  }

  /// The variables and constants that occur, each once.
  [[nodiscard]] std::vector<Term> values() const;
  [[nodiscard]] bool mentions(Term variable) const;

  [[nodiscard]] std::uint64_t signature() const { return signature_; }
  [[nodiscard]] std::size_t update_count() const { return update_count_; }
  [[nodiscard]] std::size_t update_bucket_count() const { return update_bucket_count_; }
  /// Two subjects of one clause are the same set of instances if these are equal.
  [[nodiscard]] const std::vector<Term>& cells() const { return cells_; }

 private:
  void open_bucket(Functor functor, std::size_t width);
  void close_row();
  void close_bucket();
  void add_difference(std::span<const Term> pairs, Term variable, Term value);

  /// The head; each bucket's rows and a mark; for each difference, a mark and its pairs.
  std::vector<Term> cells_;
  std::vector<Bucket> buckets_;
  std::size_t arity_ = 0;
  std::size_t differences_begin_ = 0;
  std::size_t update_count_ = 0;
  std::size_t update_bucket_count_ = 0;
  std::uint64_t signature_ = 0;
  bool possible_ = true;
};

}  // namespace udl::clauses
