// A case is one flat array, so that narrowing it allocates nothing and comparing two is quick.
#include "solver/src/unfolding/case.hpp"

#include <algorithm>

namespace udl::unfolding {
namespace {

/// Stands for "replace nothing".
constexpr Value no_variable = Value{first_unnamed - 1};

/// A count among the cells. No clause has so many variables that one could be taken for a mark.
constexpr Value mark(std::size_t count) { return numbered(number_of(no_variable) - count); }
constexpr std::size_t count_in(Value mark) { return number_of(no_variable) - number_of(mark); }
constexpr bool is_mark(Value cell) { return is_open(cell) && number_of(cell) >= first_unnamed / 2; }

bool has_pair(std::span<const Value> pairs, Value left, Value right) {
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    if ((pairs[i] == left && pairs[i + 1] == right) ||
        (pairs[i] == right && pairs[i + 1] == left)) {
      return true;
    }
  }
  return false;
}

bool has_pairs(std::span<const Value> pairs, std::span<const Value> wanted) {
  for (std::size_t i = 0; i < wanted.size(); i += 2) {
    if (!has_pair(pairs, wanted[i], wanted[i + 1])) {
      return false;
    }
  }
  return true;
}

}  // namespace

Case::Case(const Clause& clause) : arity_(clause.head.size()) {
  cells_.reserve(4 * clause.size());
  cells_.assign(clause.head.begin(), clause.head.end());
  boost::container::small_vector<const Literal*, 32> literals;
  for (const Literal& literal : clause.body) {
    if (literal.role() != Role::Differ) {
      literals.push_back(&literal);
    }
  }
  std::sort(literals.begin(), literals.end(), [](const Literal* left, const Literal* right) {
    return left->relation != right->relation ? left->relation < right->relation
                                             : left->arguments < right->arguments;
  });
  tables_.reserve(literals.size());
  for (auto next = literals.begin(); next != literals.end(); close_table()) {
    open_table((*next)->relation, (*next)->arguments.size());
    for (; next != literals.end() && (*next)->relation == tables_.back().relation; ++next) {
      cells_.insert(cells_.end(), (*next)->arguments.begin(), (*next)->arguments.end());
      close_row();
    }
  }
  differences_begin_ = cells_.size();
  for (const Literal& condition : conditions_of(clause)) {
    add_difference({condition.arguments.data(), condition.arguments.size()}, no_variable,
                   no_variable);
  }
}

void Case::narrow(const Case& whole, Value variable, Value value) {
  cells_.clear();
  tables_.clear();
  arity_ = whole.arity_;
  update_count_ = update_table_count_ = 0;
  signature_ = 0;
  possible_ = true;
  const auto append = [&](std::span<const Value> values) {
    for (const Value old : values) {
      cells_.push_back(old == variable ? value : old);
    }
  };
  append(whole.head());
  for (const Table& table : whole.tables_) {
    open_table(table.relation, table.width);
    for (std::size_t index = 0; index < table.rows; ++index) {
      append(whole.row(table, index));
      close_row();
    }
    close_table();
  }
  differences_begin_ = cells_.size();
  for (auto rest = std::span(whole.cells_).subspan(whole.differences_begin_);
       possible_ && !rest.empty(); rest = rest.subspan(1 + count_in(rest[0]))) {
    add_difference(rest.subspan(1, count_in(rest[0])), variable, value);
  }
}

void Case::open_table(Relation relation, std::size_t width) {
  tables_.push_back(
      {relation, static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(cells_.size())});
}

// Moves the row at the end of the cells to its place in the table, or drops it as a repeat.
void Case::close_row() {
  Table& table = tables_.back();
  const std::span<const Value> added = row(table, table.rows);
  std::size_t place = table.rows;
  for (; place > 0; --place) {
    const std::span<const Value> before = row(table, place - 1);
    const auto [left, right] = std::mismatch(before.begin(), before.end(), added.begin());
    if (left == before.end()) {
      cells_.resize(cells_.size() - table.width);
      return;
    }
    if (*left < *right) {
      break;
    }
  }
  Value* const first = cells_.data() + table.begin;
  std::rotate(first + place * table.width, first + std::size_t{table.rows} * table.width,
              cells_.data() + cells_.size());
  ++table.rows;
}

void Case::close_table() {
  const Table& table = tables_.back();
  cells_.push_back(mark(table.rows));
  signature_ |= signature_of(table.relation);
  if (is_update(table.relation.role)) {
    update_count_ += table.rows;
    ++update_table_count_;
  }
}

void Case::add_difference(std::span<const Value> pairs, Value variable, Value value) {
  const std::size_t start = cells_.size();
  cells_.emplace_back();
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    const Value left = pairs[i] == variable ? value : pairs[i];
    const Value right = pairs[i + 1] == variable ? value : pairs[i + 1];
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

std::vector<Value> Case::values() const {
  std::vector<Value> values = cells_;
  std::erase_if(values, is_mark);
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

bool Case::mentions(Value variable) const {
  return std::find(cells_.begin(), cells_.end(), variable) != cells_.end();
}

const Case::Table* Case::find(Relation relation) const {
  for (const Table& table : tables_) {
    if (table.relation == relation) {
      return &table;
    }
  }
  return nullptr;
}

bool Case::contains(Relation relation, std::span<const Value> arguments) const {
  const Table* const table = find(relation);
  for (std::size_t index = 0; table != nullptr && index < table->rows; ++index) {
    if (std::equal(arguments.begin(), arguments.end(), row(*table, index).begin())) {
      return true;
    }
  }
  return false;
}

bool Case::implies_difference(std::span<const Value> pairs) const {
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

}  // namespace udl::unfolding
