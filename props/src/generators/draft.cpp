// The atoms, updates and head of a draft.
#include "props/src/generators/draft.hpp"

#include <algorithm>

namespace udl::props::generators {
namespace {

template <class Items, class Item>
bool among(const Items& items, Item item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

}  // namespace

std::vector<std::size_t> Ground::unused() const {
  std::vector<std::size_t> indexes;
  for (std::size_t index = extensional; index < finished; ++index) {
    if (!predicates[index].used) {
      indexes.push_back(index);
    }
  }
  return indexes;
}

std::size_t Ground::pick_finished(std::size_t intensional_percent) {
  if (finished == extensional || !dice.chance(intensional_percent)) {
    return dice.chance(25) ? 0 : dice.below(extensional);
  }
  const std::vector<std::size_t> waiting = unused();
  return !waiting.empty() && dice.chance(20 + 30 * waiting.size())
             ? dice.pick(waiting)
             : dice.between(extensional, finished - 1);
}

Term Draft::add_atom(std::size_t predicate, std::size_t constant_percent, bool ground_needs) {
  const Signature& signature = ground_.predicates[predicate];
  std::vector<Term> arguments;
  const std::size_t earlier = witness_.size();
  // One shared variable makes a join. More mostly make a filter, which leaves few answers.
  bool is_joined = earlier == 0;
  for (const Symbol value : sample_row(signature, ground_needs)) {
    const bool needed = (signature.needs >> arguments.size() & 1U) != 0;
    const bool wants_constant = ground_.dice.chance(constant_percent) || (needed && ground_needs);
    const bool wants_join = ground_.dice.chance(!is_joined || (needed && earlier > 0) ? 88 : 22);
    const std::size_t variables = witness_.size();
    arguments.push_back(term_for(value, wants_constant, wants_join, !needed));
    is_joined = is_joined || (is_variable(arguments.back()) && witness_.size() == variables);
  }
  return atoms_.emplace_back(ground_.store.atom(signature.name, arguments));
}

std::vector<Term> Draft::add_walk(std::size_t predicate) {
  Dice& dice = ground_.dice;
  const Signature& signature = ground_.predicates[predicate];
  const std::vector<Symbol> row = sample_row(signature, true);
  const std::size_t moving = dice.below(row.size());
  const Term from = new_variable(row[moving]);
  const std::vector<Symbol> edge = sample_row(ground_.predicates.front(), true);
  const bool forwards = edge[0] == row[moving] && (edge[1] != row[moving] || dice.chance(50));
  const Term to = new_variable(edge[forwards ? 1 : 0]);
  std::vector<Term> arguments;
  for (std::size_t place = 0; place < row.size(); ++place) {
    arguments.push_back(place == moving ? from
                                        : ground_.store.variable("P" + std::to_string(place)));
    // Now and then the rest of the body may look at one that is handed through.
    if (place != moving && dice.chance(20)) {
      arguments.back() = new_variable(row[place]);
    }
  }
  atoms_.push_back(ground_.store.atom(ground_.predicates.front().name,
                                      forwards ? std::vector{from, to} : std::vector{to, from}));
  atoms_.push_back(ground_.store.atom(signature.name, arguments));
  arguments[moving] = to;
  // A near miss, which must not be taken for the real thing.
  if (dice.chance(20)) {
    const Term copied = dice.pick(arguments);
    std::swap(arguments[moving], arguments[dice.below(arguments.size())]);
    arguments[moving] = dice.chance(70) ? copied : arguments[moving];
  }
  return arguments;
}

/// The arguments of some answer, if possible one that joins with the witness.
std::vector<Symbol> Draft::sample_row(const Signature& predicate, bool named_only) {
  const std::span<const GroundAnswer* const> answers = ground_.model.answers_of(predicate.name);
  std::vector<Symbol> row(predicate.arity);
  if (answers.empty()) {
    std::generate(row.begin(), row.end(), [&] { return symbol_of(any_constant()); });
    return row;
  }
  const auto is_named = [&](Symbol value) { return among(ground_.constants, value); };
  const auto is_joined = [&](const auto& binding) { return among(row, binding.second); };
  for (std::size_t attempt = 0; attempt < 4 + ground_.constants.size(); ++attempt) {
    row = ground_.dice.pick(answers)->values;
    if ((witness_.empty() || std::any_of(witness_.begin(), witness_.end(), is_joined)) &&
        (!named_only || std::all_of(row.begin(), row.end(), is_named))) {
      break;
    }
  }
  return row;
}

/// A term that has this value under the witness.
Term Draft::term_for(Symbol value, bool wants_constant, bool wants_join, bool binds) {
  const bool is_named = among(ground_.constants, value);
  if (wants_constant && is_named) {
    return as_constant(value);
  }
  std::vector<Term> holders;
  for (const auto& [variable, held] : witness_) {
    if (held == value) {
      holders.push_back(variable);
    }
  }
  const bool is_full = witness_.size() == names_.size();
  if (!holders.empty() && (is_full || wants_join)) {
    const Term variable = ground_.dice.pick(holders);
    if (binds) {
      std::erase(loose_, variable);
    }
    return variable;
  }
  if (is_full) {
    return is_named ? as_constant(value) : any_constant();
  }
  return binds ? new_variable(value) : loose_.emplace_back(new_variable(value));
}

Term Draft::new_variable(Symbol value) {
  return witness_.emplace_back(ground_.store.variable(names_[witness_.size()]), value).first;
}

void Draft::add_loose_variable() {
  if (witness_.size() < names_.size()) {
    loose_.push_back(new_variable(symbol_of(any_constant())));
  }
}

bool Draft::is_loose(Term variable) const { return among(loose_, variable); }

void Draft::bind_loose_variables(std::span<const Term> kept) {
  Store& store = ground_.store;
  for (std::size_t index = 0; index < witness_.size(); ++index) {
    const auto [variable, value] = witness_[index];
    if (!is_loose(variable) || among(kept, variable) ||
        (ground_.options.inadmissible_goals && ground_.dice.chance(30))) {
      continue;
    }
    // The first predicate is extensional and binary.
    std::vector<Term> arguments{variable, store.variable("_G" + std::to_string(index))};
    ground_.dice.shuffle(arguments);
    const Term guard = store.atom(ground_.predicates.front().name, arguments);
    if (ground_.model.candidates(guard, witness_).empty() && among(ground_.constants, value)) {
      tests_.push_back(store.equal(variable, as_constant(value)));
    } else {
      atoms_.push_back(guard);
    }
    std::erase(loose_, variable);
  }
}

Term Draft::any_constant() { return as_constant(ground_.dice.pick(ground_.constants)); }

Term Draft::any_term() {
  Dice& dice = ground_.dice;
  if (!quantified_.empty() && dice.chance(45)) {
    return dice.pick(quantified_);
  }
  if (!loose_.empty() && dice.chance(45)) {
    return dice.pick(loose_);
  }
  return witness_.empty() || dice.chance(15) ? any_constant() : dice.pick(witness_).first;
}

std::vector<Term> Draft::any_terms(std::size_t count) {
  std::vector<Term> terms;
  while (terms.size() < count) {
    const Term term = any_term();
    terms.push_back(among(terms, term) ? any_term() : term);
  }
  return terms;
}

void Draft::add_updates() {
  Dice& dice = ground_.dice;
  Store& store = ground_.store;
  if (loose_.size() > 1 && dice.chance(ground_.leanings.updates)) {
    // Whether these two conflict is left to the caller, who has two ways to avoid it.
    std::vector<Term> open{loose_.front(), loose_.back()};
    std::vector<Term> other{any_constant(), dice.chance(70) ? any_constant() : any_term()};
    if (dice.chance(50)) {
      std::swap(open, other);
    }
    updates_.push_back(store.insertion(ground_.predicates.front().name, open));
    updates_.push_back(store.deletion(ground_.predicates.front().name, other));
    return;
  }
  for (std::size_t percent = ground_.leanings.updates; dice.chance(percent); percent /= 4) {
    const Signature& target = ground_.predicates[dice.chance(70) ? ground_.leanings.updated
                                                                 : dice.below(ground_.extensional)];
    const bool inserts = dice.chance(50);
    const bool both = dice.chance(loose_.empty() ? 12 : 35);
    if (inserts || both) {
      updates_.push_back(store.insertion(target.name, any_terms(target.arity)));
    }
    if (!inserts || both) {
      std::vector<Term> arguments = any_terms(target.arity);
      for (Term& argument : arguments) {
        argument = both && dice.chance(40) ? any_constant() : argument;
      }
      updates_.push_back(store.deletion(target.name, arguments));
    }
  }
}

std::vector<Term> Draft::head_arguments(std::size_t arity, std::optional<Term> like) {
  Dice& dice = ground_.dice;
  const std::span<const Term> passed =
      like ? ground_.store.children(*like) : std::span<const Term>();
  std::vector<Term> arguments(arity, truth);
  if (passed.size() == arity && arity > 1 && dice.chance(70)) {
    const std::size_t place = dice.below(arity);
    arguments[place] = passed[place];
  }
  // The unused variables, the preferred ones last: loose ones, then those that `like` lacks.
  std::vector<Term> unused;
  for (const auto& [variable, value] : witness_) {
    if (!among(arguments, variable)) {
      unused.push_back(variable);
    }
  }
  dice.shuffle(unused);
  std::stable_partition(unused.begin(), unused.end(),
                        [&](Term term) { return among(passed, term); });
  std::stable_partition(unused.begin(), unused.end(), [&](Term term) { return !is_loose(term); });
  for (Term& argument : arguments) {
    if (argument != truth) {
      continue;
    }
    if (unused.empty() || dice.chance(7)) {
      argument = dice.chance(40) ? any_constant() : any_term();
    } else {
      argument = unused.back();
      unused.pop_back();
    }
  }
  return arguments;
}

Body Draft::body() const { return {atoms_, updates_, ground_.store.conjunction(tests_)}; }

}  // namespace udl::props::generators
