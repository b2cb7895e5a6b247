#include "solver/src/engine/kept.hpp"

#include <new>
#include <utility>
#include <vector>

#include "solver/src/engine/kept_plans.hpp"

namespace udl::engine {

Kept::Kept(Store& store, const Program& program, const Dependencies& dependencies,
           std::size_t budget, Reuse& reuse)
    : dependencies_(dependencies),
      budget_(budget),
      reuse_(reuse),
      names_(store, program),
      plans_(budget == 0 ? nullptr : std::make_unique<KeptPlans>(store, program.rules)) {}

Kept::~Kept() = default;

void Kept::committed(const Database& insertions, const Database& deletions) noexcept {
  ++now_;
  try {
    for (const auto& [predicate, rows] : insertions) {
      const auto deleted = deletions.find(predicate);
      change(predicate, &rows, deleted == deletions.end() ? nullptr : &deleted->second);
    }
    for (const auto& [predicate, rows] : deletions) {
      if (!insertions.contains(predicate)) {
        change(predicate, nullptr, &rows);
      }
    }
  } catch (const std::bad_alloc&) {
    clear();
  }
}

// Whatever a kept relation depends on has an entry, so no other change matters.
void Kept::change(Symbol predicate, const Rows* inserted, const Rows* deleted) {
  const auto found = entries_.find(predicate);
  if (found == entries_.end()) {
    return;
  }
  Entry& entry = found->second;
  datalog::Contents& contents = entry.contents;
  const Rows* const any = inserted != nullptr ? inserted : deleted;
  if (contents.primary == nullptr || entry.arity != any->arity() ||
      !datalog::change_facts(contents, inserted, deleted, now_)) {
    contents.clear(now_);
    contents.history = {now_, deleted == nullptr ? contents.history.shrunk : now_};
  }
  if (contents.history.changed == now_) {
    tell_readers(entry);
  }
}

void Kept::changed(Symbol predicate) noexcept {
  const auto found = entries_.find(predicate);
  if (found == entries_.end()) {
    return;
  }
  ++now_;
  found->second.contents.clear(now_);
  found->second.contents.history = {now_, now_};
  try {
    tell_readers(found->second);
  } catch (const std::bad_alloc&) {
    clear();
  }
}

void Kept::clear() noexcept {
  entries_.clear();
  by_use_.clear();
  bytes_ = 0;
  if (plans_) {
    plans_->clear();
  }
}

void Kept::trim() noexcept {
  if (budget_ == 0) {
    clear();
  }
  for (; bytes_ > budget_; by_use_.pop_front()) {
    Entry& entry = entries_.find(by_use_.front())->second;
    entry.contents.clear(now_);
    entry.is_current = false;
    entry.use.reset();
    bytes_ -= std::exchange(entry.bytes, 0);
  }
}

// A reader is told once, and enrols again when it is next derived. So a commit costs nothing for
// the rules that no goal has used since the last.
void Kept::tell_readers(Entry& changed) {
  for (std::vector pending{&changed}; !pending.empty();) {
    const std::set<Symbol> readers = std::exchange(pending.back()->readers, {});
    pending.pop_back();
    for (const Symbol reader : readers) {
      Entry& entry = entries_.at(reader);
      entry.is_current = false;
      if (std::exchange(entry.is_watched, false)) {
        pending.push_back(&entry);
      }
    }
  }
}

void Kept::watch(Symbol predicate) {
  std::set<Symbol> enrolled;
  for (std::vector pending{predicate}; !pending.empty();) {
    const Symbol reader = pending.back();
    pending.pop_back();
    if (entries_[reader].is_watched || !enrolled.insert(reader).second) {
      continue;
    }
    for (const Dependency& used : dependencies_.dependencies_of(reader)) {
      entries_[used.predicate].readers.insert(reader);
      pending.push_back(used.predicate);
    }
  }
  for (const Symbol reader : enrolled) {
    entries_.at(reader).is_watched = true;
  }
}

const Kept::Entry* Kept::find(Symbol predicate) const {
  const auto found = entries_.find(predicate);
  return found == entries_.end() ? nullptr : &found->second;
}

bool Kept::has_index(Symbol predicate) const {
  const Entry* const entry = find(predicate);
  return entry != nullptr && entry->contents.primary != nullptr;
}

std::size_t Kept::size(Symbol predicate) const {
  return has_index(predicate) ? find(predicate)->contents.primary->row_count() : 0;
}

datalog::History Kept::history_of(Symbol predicate) const {
  const Entry* const entry = find(predicate);
  return entry == nullptr ? datalog::History() : entry->contents.history;
}

bool Kept::is_current(Symbol predicate) const {
  const Entry* const entry = find(predicate);
  return entry != nullptr && entry->is_current;
}

bool Kept::is_given(Symbol predicate) const {
  return is_current(predicate) && !find(predicate)->has_updates;
}

void Kept::note_use(Symbol predicate, Entry& entry) {
  if (entry.use) {
    by_use_.splice(by_use_.end(), by_use_, *entry.use);
  } else {
    entry.use = by_use_.insert(by_use_.end(), predicate);
  }
  reuse_.kept += entry.is_current ? 1 : 0;
}

datalog::Contents& Kept::to_read(Symbol predicate, std::size_t arity) {
  Entry& entry = entries_[predicate];
  if (entry.is_current) {
    note_use(predicate, entry);
  } else if (std::exchange(entry.arity, arity) != arity) {
    // Goals may differ in the arity of a predicate that has no facts.
    entry.contents.clear(now_);
  }
  return entry.contents;
}

const datalog::Contents& Kept::indexed(Symbol predicate, std::size_t arity, Facts& facts) {
  datalog::Contents& contents = to_read(predicate, arity);
  if (contents.primary == nullptr) {
    const Rows* const rows = facts.rows(predicate);
    const Rows none(arity);
    datalog::index_facts(rows == nullptr || rows->empty() ? none : *rows, contents);
  }
  return contents;
}

datalog::Contents* Kept::to_derive(Symbol predicate, bool has_updates) {
  Entry& entry = entries_[predicate];
  if (entry.is_being_derived) {
    return nullptr;
  }
  watch(predicate);
  note_use(predicate, entry);
  entry.has_updates = has_updates;
  entry.is_being_derived = true;
  return &entry.contents;
}

void Kept::finish(Symbol predicate) noexcept {
  Entry& entry = entries_.find(predicate)->second;
  entry.is_being_derived = false;
  if (entry.contents.complete_at) {
    entry.is_current = entry.is_current || entry.contents.complete_at == now_;
  } else {
    entry.contents.clear(now_);
    entry.is_current = false;
  }
  measure(predicate);
}

void Kept::measure(Symbol predicate) noexcept {
  Entry& entry = entries_.find(predicate)->second;
  if (entry.use) {
    bytes_ -= std::exchange(entry.bytes, entry.contents.bytes());
    bytes_ += entry.bytes;
  }
}

}  // namespace udl::engine
