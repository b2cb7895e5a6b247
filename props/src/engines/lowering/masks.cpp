// Numbers the facts that a program can update over its universe.
#include "props/src/engines/lowering/masks.hpp"

#include <fmt/format.h>

#include <cstdint>
#include <set>
#include <string>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::engines {
namespace {

// Nine digits, and well within the signed 32 bits of clingo and Souffle.
constexpr std::size_t bits_per_word = 29;

}  // namespace

Masks::Masks(Store& store, const Schema& schema, const Universe& universe) {
  std::set<Term> seen;
  for (const Rule* rule : rules_of(schema)) {
    for (const Term update : rule->body.updates) {
      if (seen.insert(update).second) {
        add_instances(store, *rule, update, universe);
      }
    }
  }
  sort_unique(store, updates_);
}

void Masks::add_instances(Store& store, const Rule& rule, Term update, const Universe& universe) {
  if (const auto variables = store.free_variables(update); !variables.empty()) {
    for (const Symbol constant : universe.constants()) {
      const Term instance = substitute(store, update, {{variables[0], as_constant(constant)}});
      add_instances(store, rule, instance, universe);
    }
    return;
  }
  updates_.push_back(update);
  bit_of_fact_.emplace(updated_atom(store, update), bit_of_fact_.size());
  if (bit_of_fact_.size() > most_updatable_facts) {
    throw LimitReached(
        Limit::Size,
        fmt::format("cannot export `{}`: bit masks hold at most {} facts that can be "
                    "updated, and this universe gives more; SQL has no such limit",
                    rule_text(store, rule), most_updatable_facts),
        rule.origin.start);
  }
}

std::size_t Masks::words() const {
  return (bit_of_fact_.size() + bits_per_word - 1) / bits_per_word;
}

std::vector<Symbol> Masks::encode(Store& store, std::span<const Term> updates) const {
  std::vector<std::uint32_t> numbers(2 * words());
  for (const Term update : updates) {
    const std::size_t bit = bit_of_fact_.at(updated_atom(store, update));
    const std::size_t first = store.kind(update) == Kind::Insert ? 0 : words();
    numbers[first + (bit / bits_per_word)] |= 1U << (bit % bits_per_word);
  }
  std::vector<Symbol> numerals;
  numerals.reserve(numbers.size());
  for (const std::uint32_t number : numbers) {
    numerals.push_back(store.intern(std::to_string(number)));
  }
  return numerals;
}

}  // namespace udl::engines
