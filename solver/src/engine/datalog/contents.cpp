#include "solver/src/engine/datalog/contents.hpp"

#include <algorithm>
#include <utility>

#include "solver/src/engine/datalog/stored_relation.hpp"
#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

using Row = std::span<const Symbol>;

/// A row as one index holds it.
struct Projection {
  Projection(const Layout& layout, Row row) {
    for (const Word column : layout.key) {
      key.push_back(static_cast<Word>(row[column]));
    }
    for (const Word column : layout.values) {
      values.push_back(static_cast<Word>(row[column]));
    }
    values.resize(layout.stride());
  }

  std::vector<Word> key;
  std::vector<Word> values;
};

/// A relation outside any evaluation, whose indexes are made on one thread.
struct LoneRelation {
  explicit LoneRelation(Relation relation) : declared(std::move(relation)) {}

  const Relation declared;
  const Limits limits{};
  Pipeline pipeline{limits, SIZE_MAX, 1};
  StoredRelation stored{declared, pipeline};
};

class FactChange {
 public:
  FactChange(Contents& contents, Time now) : contents_(contents), now_(now) {
    // The list grows by the indexes of witnesses.
    for (std::size_t at = 0; at < contents.indexes.size(); ++at) {
      Index& index = *contents.indexes[at].index;
      if (index.key_width() + index.layout().values.size() < contents.arity()) {
        partial_.push_back(&index);
      } else if (&index != contents.primary) {
        full_.push_back(&index);
      }
    }
  }

  void insert(Row row) {
    if (contents_.contains(row)) {
      return;
    }
    for (Index* const index : partial_) {
      if (index->layout().has_sets() || !has_witness(*index, row)) {
        add_to(*index, row);
      }
    }
    for (Index* const index : full_) {
      add_to(*index, row);
    }
    const Slice added = add_to(*contents_.primary, row);
    contents_.log.add(now_, {&added, 1}, contents_.primary->row_count());
    contents_.history.changed = now_;
  }

  void erase(Row row) {
    if (!contents_.contains(row)) {
      return;
    }
    erase_from(*contents_.primary, row);
    for (Index* const index : full_) {
      erase_from(*index, row);
    }
    for (Index* const index : partial_) {
      if (!has_witness(*index, row)) {
        erase_from(*index, row);
      }
    }
    contents_.log.restart(now_);
    contents_.history = {now_, now_};
  }

  [[nodiscard]] std::size_t words_searched() const { return words_searched_; }

 private:
  static Slice add_to(Index& index, Row row) {
    const Projection part(index.layout(), row);
    return index.add(part.key.data(), part.values);
  }

  void erase_from(Index& index, Row row) {
    const Projection part(index.layout(), row);
    words_searched_ += index.erase(part.key.data(), part.values);
  }

  /// Whether the relation has a row that agrees with this one in the columns of the index.
  bool has_witness(const Index& partial, Row row) {
    Layout layout;
    for (Word column = 0; column < row.size(); ++column) {
      const bool is_held = std::ranges::count(partial.layout().key, column) > 0 ||
                           std::ranges::count(partial.layout().values, column) > 0;
      (is_held ? layout.key : layout.values).push_back(column);
    }
    if (layout.key.empty()) {
      return contents_.primary->row_count() > 0;
    }
    const std::size_t before = contents_.indexes.size();
    LoneRelation lone({.arity = row.size(), .kept = &contents_});
    const Index& witnesses = lone.stored.index(layout);
    if (contents_.indexes.size() > before) {
      full_.push_back(contents_.indexes.back().index.get());
    }
    return witnesses.find(Projection(layout, row).key.data()).exists();
  }

  Contents& contents_;
  Time now_;
  /// The other indexes: those with every column, and those that leave some out.
  std::vector<Index*> full_;
  std::vector<Index*> partial_;
  std::size_t words_searched_ = 0;
};

}  // namespace

void GrowthLog::restart(Time time) {
  entries_ = std::vector<Gain>();
  start_ = time;
}

void GrowthLog::add(Time time, Slices gained, std::size_t rows) {
  if (entries_.size() + gained.size() >
      rows / tuning::rows_per_change_in_place + tuning::changes_always_in_place) {
    restart(time);
    return;
  }
  for (const Slice& slice : gained) {
    entries_.push_back({time, slice});
  }
}

std::optional<Buffer<Slice>> GrowthLog::gained_after(Time time) const {
  if (time < start_) {
    return std::nullopt;
  }
  Buffer<Slice> slices;
  for (auto gain = entries_.rbegin(); gain != entries_.rend() && gain->time > time; ++gain) {
    slices.push_back(gain->slice);
  }
  return slices;
}

std::size_t Contents::bytes() const {
  std::size_t total = log.bytes();
  for (const Entry& entry : indexes) {
    total += entry.index->bytes();
  }
  return total;
}

std::size_t Contents::arity() const {
  return primary->key_width() + primary->layout().values.size();
}

bool Contents::contains(Row row) const {
  const Projection part(primary->layout(), row);
  const GroupId id = primary->find(part.key.data());
  return id.exists() && primary->group(id).contains(part.values[0]);
}

void Contents::clear(Time now) noexcept {
  *this = {.history = history};
  log.restart(now);
}

void index_facts(const Rows& rows, Contents& contents) {
  LoneRelation({.arity = rows.arity(), .facts = &rows, .kept = &contents}).stored.primary();
}

bool change_facts(Contents& contents, const Rows* inserted, const Rows* deleted, Time now) {
  const std::size_t insertions = inserted == nullptr ? 0 : inserted->size();
  const std::size_t deletions = deleted == nullptr ? 0 : deleted->size();
  const std::size_t rows = contents.primary->row_count();
  if (insertions + deletions >
      rows / tuning::rows_per_change_in_place + tuning::changes_always_in_place) {
    return false;
  }
  FactChange change(contents, now);
  for (std::size_t row = 0; row < deletions; ++row) {
    change.erase((*deleted)[row]);
    if (change.words_searched() > tuning::words_searched_per_row * rows) {
      return false;
    }
  }
  for (std::size_t row = 0; row < insertions; ++row) {
    change.insert((*inserted)[row]);
  }
  return true;
}

}  // namespace udl::datalog
