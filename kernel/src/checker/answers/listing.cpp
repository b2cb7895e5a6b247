#include "kernel/src/checker/answers/listing.hpp"

#include <algorithm>

namespace udl::checker {

std::optional<UpdateSet> consistent_set(Store& store, std::vector<Term> updates) {
  std::ranges::sort(updates);
  updates.erase(std::unique(updates.begin(), updates.end()), updates.end());
  for (const Term update : updates) {
    if (store.kind(update) == Kind::Insert &&
        std::ranges::binary_search(
            updates, store.deletion(store.predicate(update), store.children(update)))) {
      return std::nullopt;
    }
  }
  return updates;
}

void Listing::add_call(Term call) {
  const Shape shape = shape_of(call);
  shapes_called_[store_.predicate(call)].insert(shape);
  masked_calls_.insert(masked(call, shape));
}

bool Listing::add_answer(Term atom, UpdateSet updates, std::size_t line) {
  auto& sets = answers_[atom];
  if (sets.empty()) {
    add_fact(store_, rows_, atom);
  }
  return sets.try_emplace(std::move(updates), ListedAnswer{line}).second;
}

Listing::Shape Listing::shape_of(Term atom) const {
  Shape shape;
  std::ranges::transform(store_.children(atom), std::back_inserter(shape), is_constant);
  return shape;
}

/// The atom with one and the same variable for each argument that is not a constant of the shape.
Term Listing::masked(Term atom, const Shape& shape) {
  std::vector<Term> arguments(shape.size(), store_.variable("_0"));
  for (std::size_t at = 0; at < shape.size(); ++at) {
    if (const Term argument = store_.children(atom)[at]; shape[at] && is_constant(argument)) {
      arguments[at] = argument;
    }
  }
  return store_.with_children(atom, arguments);
}

bool Listing::is_covered(Term atom) {
  const Symbol predicate = store_.predicate(atom);
  return slice_.definition_of(predicate) == nullptr ||
         std::ranges::any_of(shapes_called_[predicate], [&](const Shape& shape) {
           return masked_calls_.contains(masked(atom, shape));
         });
}

const Rows& Listing::rows_of(Term atom) {
  const Symbol predicate = store_.predicate(atom);
  return slice_.definition_of(predicate) == nullptr ? slice_.facts_of(predicate) : rows_[predicate];
}

std::span<const std::uint32_t> Listing::look_up(const Rows& rows, Term atom) {
  const auto arguments = store_.children(atom);
  const auto hash_of = [&](const auto& cell_at) {
    std::size_t hash = 0;
    for (std::size_t at = 0; at < arguments.size(); ++at) {
      boost::hash_combine(hash, is_constant(arguments[at]) ? cell_at(at) : Symbol{});
    }
    return hash;
  };
  const auto [entry, is_new] = indexes_.try_emplace({&rows, shape_of(atom)});
  Index& index = entry->second;
  if (is_new) {
    for (std::uint32_t row = 0; row < rows.size(); ++row) {
      index[hash_of([&](std::size_t at) { return rows[row][at]; })].push_back(row);
    }
  }
  const auto found = index.find(hash_of([&](std::size_t at) { return symbol_of(arguments[at]); }));
  return found == index.end() ? std::span<const std::uint32_t>() : found->second;
}

std::optional<Term> Listing::take_covered(std::vector<Term>& atoms) {
  auto best = atoms.end();
  std::size_t fewest = SIZE_MAX;
  for (auto atom = atoms.begin(); atom != atoms.end() && fewest > 1; ++atom) {
    const std::size_t rows = is_covered(*atom) ? look_up(rows_of(*atom), *atom).size() : SIZE_MAX;
    if (rows < fewest) {
      fewest = rows;
      best = atom;
    }
  }
  if (best == atoms.end()) {
    return std::nullopt;
  }
  const Term taken = *best;
  atoms.erase(best);
  return taken;
}

}  // namespace udl::checker
