#include "udl/kernel/database.hpp"

#include <algorithm>
#include <stdexcept>

#include "kernel/internal/row_order.hpp"
#include "kernel/internal/terms.hpp"

namespace udl {

Rows::Rows(std::size_t arity, const std::vector<Symbol>& cells)
    : arity_(arity), cells_(cells.begin(), cells.end()) {
  if (arity == 0 || cells_.size() % arity != 0) {
    throw std::invalid_argument("the cells do not make whole rows");
  }
  size_ = cells_.size() / arity;
}

void Rows::add(std::span<const Symbol> row) {
  if (row.size() != arity_) {
    throw std::invalid_argument("a row has the wrong width");
  }
  cells_.insert(cells_.end(), row.begin(), row.end());
  ++size_;
}

void Rows::add(const Rows& rows) {
  if (rows.arity_ != arity_) {
    throw std::invalid_argument("the rows have the wrong width");
  }
  cells_.insert(cells_.end(), rows.cells_.begin(), rows.cells_.end());
  size_ += rows.size_;
}

std::span<Symbol> Rows::extend(std::size_t count) {
  cells_.resize(cells_.size() + count * arity_);
  size_ += count;
  return std::span(cells_).last(count * arity_);
}

void add_fact(const Store& store, Database& database, Term fact) {
  if (store.kind(fact) != Kind::Atom || !is_ground(store, fact)) {
    throw std::invalid_argument("a fact is a ground atom");
  }
  const auto arguments = store.children(fact);
  std::vector<Symbol> row(arguments.size());
  std::ranges::transform(arguments, row.begin(), symbol_of);
  database.try_emplace(store.predicate(fact), row.size()).first->second.add(row);
}

std::vector<Term> facts_of(Store& store, const Database& database) {
  std::vector<Term> facts;
  for (const auto& [predicate, rows] : in_text_order(store, database)) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      facts.push_back(store.atom(predicate, as_constants(rows[row])));
    }
  }
  return facts;
}

}  // namespace udl
