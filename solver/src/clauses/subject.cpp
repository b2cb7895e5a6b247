// A subject is one flat array, so that narrowing it allocates nothing and comparing two is quick.
#include "solver/src/clauses/subject.hpp"

#include <algorithm>

namespace udl::clauses {
namespace {

/// Stands for "replace nothing".
constexpr Term no_variable = numbered(2 * first_unnamed - 1);

/// A count among the cells. No clause has so many variables that one could be taken for a mark.
constexpr Term mark(std::size_t count) { return numbered(number_of(no_variable) - count); }
constexpr std::size_t count_in(Term mark) { return number_of(no_variable) - number_of(mark); }
constexpr bool is_mark(Term cell) { return is_variable(cell) && number_of(cell) >= first_unnamed; }

bool has_pair(std::span<const Term> pairs, Term left, Term right) {
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    if ((pairs[i] == left && pairs[i + 1] == right) ||
        (pairs[i] == right && pairs[i + 1] == left)) {
      return true;
    }
  }
  return false;
}

bool has_pairs(std::span<const Term> pairs, std::span<const Term> wanted) {
  for (std::size_t i = 0; i < wanted.size(); i += 2) {
    if (!has_pair(pairs, wanted[i], wanted[i + 1])) {
      return false;
    }
  }
  return true;
}

}  // namespace

Subject::Subject(const Clause& clause) : arity_(clause.head.size()) {
  cells_.reserve(4 * clause.size());
  cells_.assign(clause.head.begin(), clause.head.end());
  boost::container::small_vector<const Literal*, 32> literals;
  for (const Literal& literal : clause.body) {
    if (literal.role() != Role::Differ) {
      literals.push_back(&literal);
    }
  }
  std::sort(literals.begin(), literals.end(), [](const Literal* left, const Literal* right) {
    return left->functor != right->functor ? left->functor < right->functor
                                           : left->arguments < right->arguments;
  });
  buckets_.reserve(literals.size());
  for (auto next = literals.begin(); next != literals.end(); close_bucket()) {
    open_bucket((*next)->functor, (*next)->arguments.size());
    for (; next != literals.end() && (*next)->functor == buckets_.back().functor; ++next) {
      cells_.insert(cells_.end(), (*next)->arguments.begin(), (*next)->arguments.end());
      close_row();
    }
  }
  differences_begin_ = cells_.size();
  for (const Literal& condition : conditions_of(clause)) {
    add_difference(span_of(condition.arguments), no_variable, no_variable);
  }
}

void Subject::narrow(const Subject& whole, Term variable, Term value) {
  cells_.clear();
  buckets_.clear();
  arity_ = whole.arity_;
  update_count_ = update_bucket_count_ = 0;
  signature_ = 0;
  possible_ = true;
  const auto append = [&](std::span<const Term> values) {
    for (const Term old : values) {
      cells_.push_back(old == variable ? value : old);
    }
  };
  append(whole.head());
  for (const Bucket& bucket : whole.buckets_) {
    open_bucket(bucket.functor, bucket.width);
    for (std::size_t index = 0; index < bucket.rows; ++index) {
      append(whole.row(bucket, index));
      close_row();
    }
    close_bucket();
  }
  differences_begin_ = cells_.size();
  for (auto rest = std::span(whole.cells_).subspan(whole.differences_begin_);
       possible_ && !rest.empty(); rest = rest.subspan(1 + count_in(rest[0]))) {
    add_difference(rest.subspan(1, count_in(rest[0])), variable, value);
  }
}

void Subject::open_bucket(Functor functor, std::size_t width) {
  buckets_.push_back(
      {functor, static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(cells_.size())});
}

// Moves the row at the end of the cells to its place in the bucket, or drops it as a repeat.
void Subject::close_row() {
  Bucket& bucket = buckets_.back();
  const std::span<const Term> added = row(bucket, bucket.rows);
  std::size_t place = bucket.rows;
  for (; place > 0; --place) {
    const std::span<const Term> before = row(bucket, place - 1);
    const auto [left, right] = std::mismatch(before.begin(), before.end(), added.begin());
    if (left == before.end()) {
      cells_.resize(cells_.size() - bucket.width);
      return;
    }
    if (*left < *right) {
      break;
    }
  }
  Term* const first = cells_.data() + bucket.begin;
  std::rotate(first + place * bucket.width, first + std::size_t{bucket.rows} * bucket.width,
              cells_.data() + cells_.size());
  ++bucket.rows;
}

void Subject::close_bucket() {
  const Bucket& bucket = buckets_.back();
  cells_.push_back(mark(bucket.rows));
  signature_ |= signature_of(bucket.functor);
  if (is_update(bucket.functor.role)) {
    update_count_ += bucket.rows;
    ++update_bucket_count_;
  }
}

void Subject::add_difference(std::span<const Term> pairs, Term variable, Term value) {
  const std::size_t start = cells_.size();
  cells_.emplace_back();
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    const Term left = pairs[i] == variable ? value : pairs[i];
    const Term right = pairs[i + 1] == variable ? value : pairs[i + 1];
    if (are_distinct(left, right)) {
      cells_.resize(start);
      return;
    }
    if (left != right) {
      cells_.push_back(left);
      cells_.push_back(right);
    }
  }
  cells_[start] = mark(cells_.size() - start - 1);
  possible_ = possible_ && cells_.size() > start + 1;
}

std::vector<Term> Subject::values() const {
  std::vector<Term> values = cells_;
  std::erase_if(values, is_mark);
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

bool Subject::mentions(Term variable) const {
  return std::find(cells_.begin(), cells_.end(), variable) != cells_.end();
}

const Subject::Bucket* Subject::find(Functor functor) const {
  for (const Bucket& bucket : buckets_) {
    if (bucket.functor == functor) {
      return &bucket;
    }
  }
  return nullptr;
}

bool Subject::contains(Functor functor, std::span<const Term> arguments) const {
  const Bucket* const bucket = find(functor);
  for (std::size_t index = 0; bucket != nullptr && index < bucket->rows; ++index) {
    if (std::equal(arguments.begin(), arguments.end(), row(*bucket, index).begin())) {
      return true;
    }
  }
  return false;
}

bool Subject::implies_difference(std::span<const Term> pairs) const {
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    if (are_distinct(pairs[i], pairs[i + 1])) {
      return true;
    }
  }
  for (auto rest = std::span(cells_).subspan(differences_begin_); !rest.empty();
       rest = rest.subspan(1 + count_in(rest[0]))) {
    if (has_pairs(pairs, rest.subspan(1, count_in(rest[0])))) {
      return true;
    }
  }
  return false;
}

}  // namespace udl::clauses
