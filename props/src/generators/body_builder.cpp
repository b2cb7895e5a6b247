// The atoms, updates and head of a body.
#include "props/src/generators/body_builder.hpp"

#include <algorithm>

namespace udl::props::generators {
namespace {

template <class Items, class Item>
bool among(const Items& items, Item item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

}  // namespace

std::vector<std::size_t> Context::unused() const {
  std::vector<std::size_t> indexes;
  for (std::size_t index = extensional; index < finished; ++index) {
    if (!predicates[index].used) {
      indexes.push_back(index);
    }
  }
  return indexes;
}

std::size_t Context::pick_finished(std::size_t intensional_percent) {
  if (finished == extensional || !random.chance(intensional_percent)) {
    return random.chance(25) ? 0 : random.below(extensional);
  }
  const std::vector<std::size_t> waiting = unused();
  return !waiting.empty() && random.chance(20 + 30 * waiting.size())
             ? random.pick(waiting)
             : random.between(extensional, finished - 1);
}

Term BodyBuilder::add_atom(std::size_t predicate, std::size_t constant_percent, bool ground_needs) {
  const Signature& signature = context_.predicates[predicate];
  std::vector<Term> arguments;
  const std::size_t earlier = witness_.size();
  // One shared variable makes a join. More mostly make a filter, which leaves few answers.
  bool is_joined = earlier == 0;
  for (const Symbol value : sample_row(signature, ground_needs)) {
    const bool needed = (signature.needs >> arguments.size() & 1U) != 0;
    const bool wants_constant =
        context_.random.chance(constant_percent) || (needed && ground_needs);
    const bool wants_join = context_.random.chance(!is_joined || (needed && earlier > 0) ? 88 : 22);
    const std::size_t variables = witness_.size();
    arguments.push_back(term_for(value, wants_constant, wants_join, !needed));
    is_joined = is_joined || (is_variable(arguments.back()) && witness_.size() == variables);
  }
  return atoms_.emplace_back(context_.store.atom(signature.name, arguments));
}

std::vector<Term> BodyBuilder::add_walk(std::size_t predicate) {
  Random& random = context_.random;
  const Signature& signature = context_.predicates[predicate];
  const std::vector<Symbol> row = sample_row(signature, true);
  const std::size_t moving = random.below(row.size());
  const Term from = new_variable(row[moving]);
  const std::vector<Symbol> edge = sample_row(context_.predicates.front(), true);
  const bool forwards = edge[0] == row[moving] && (edge[1] != row[moving] || random.chance(50));
  const Term to = new_variable(edge[forwards ? 1 : 0]);
  std::vector<Term> arguments;
  for (std::size_t place = 0; place < row.size(); ++place) {
    arguments.push_back(place == moving ? from
                                        : context_.store.variable("P" + std::to_string(place)));
    // Now and then the rest of the body may look at one that is handed through.
    if (place != moving && random.chance(20)) {
      arguments.back() = new_variable(row[place]);
    }
  }
  atoms_.push_back(context_.store.atom(context_.predicates.front().name,
                                       forwards ? std::vector{from, to} : std::vector{to, from}));
  atoms_.push_back(context_.store.atom(signature.name, arguments));
  arguments[moving] = to;
  // A near miss, which must not be taken for the real thing.
  if (random.chance(20)) {
    const Term copied = random.pick(arguments);
    std::swap(arguments[moving], arguments[random.below(arguments.size())]);
    arguments[moving] = random.chance(70) ? copied : arguments[moving];
  }
  return arguments;
}

void BodyBuilder::close_cycle() {
  if (witness_.size() < 2 || witness_.size() == names_.size() || !loose_.empty()) {
    return;
  }
  const Term first = witness_.front().first;
  const Term last = witness_.back().first;
  const Term middle = new_variable({});
  const auto edge_to = [&](Term end) {
    std::vector<Term> arguments{end, middle};
    context_.random.shuffle(arguments);
    return context_.store.atom(context_.predicates.front().name, arguments);
  };
  const auto holds = [&](Term edge) {
    const std::span<const Term> ends = context_.store.children(edge);
    return std::ranges::any_of(context_.model.candidates(edge, witness_), [&](const auto* fact) {
      return fact->values[0] == value_of(ends[0], witness_) &&
             fact->values[1] == value_of(ends[1], witness_);
    });
  };
  for (std::size_t attempt = 0; attempt < 4 * context_.constants.size(); ++attempt) {
    witness_.back().second = symbol_of(any_constant());
    const std::vector<Term> edges{edge_to(first), edge_to(last)};
    if (std::ranges::all_of(edges, holds)) {
      atoms_.insert(atoms_.end(), edges.begin(), edges.end());
      return;
    }
  }
  witness_.pop_back();
}

/// The arguments of some answer, if possible one that joins with the witness.
std::vector<Symbol> BodyBuilder::sample_row(const Signature& predicate, bool named_only) {
  const std::span<const GroundAnswer* const> answers = context_.model.answers_of(predicate.name);
  std::vector<Symbol> row(predicate.arity);
  if (answers.empty()) {
    std::generate(row.begin(), row.end(), [&] { return symbol_of(any_constant()); });
    return row;
  }
  const auto is_named = [&](Symbol value) { return among(context_.constants, value); };
  const auto is_joined = [&](const auto& binding) { return among(row, binding.second); };
  for (std::size_t attempt = 0; attempt < 4 + context_.constants.size(); ++attempt) {
    row = context_.random.pick(answers)->values;
    if ((witness_.empty() || std::any_of(witness_.begin(), witness_.end(), is_joined)) &&
        (!named_only || std::all_of(row.begin(), row.end(), is_named))) {
      break;
    }
  }
  return row;
}

/// A term that has this value under the witness.
Term BodyBuilder::term_for(Symbol value, bool wants_constant, bool wants_join, bool binds) {
  const bool is_named = among(context_.constants, value);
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
    const Term variable = context_.random.pick(holders);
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

Term BodyBuilder::new_variable(Symbol value) {
  return witness_.emplace_back(context_.store.variable(names_[witness_.size()]), value).first;
}

void BodyBuilder::add_loose_variable() {
  if (witness_.size() < names_.size()) {
    loose_.push_back(new_variable(symbol_of(any_constant())));
  }
}

bool BodyBuilder::is_loose(Term variable) const { return among(loose_, variable); }

void BodyBuilder::bind_loose_variables(std::span<const Term> kept) {
  Store& store = context_.store;
  for (std::size_t index = 0; index < witness_.size(); ++index) {
    const auto [variable, value] = witness_[index];
    if (!is_loose(variable) || among(kept, variable) ||
        (context_.options.inadmissible_goals && context_.random.chance(30))) {
      continue;
    }
    // The first predicate is extensional and binary.
    std::vector<Term> arguments{variable, store.variable("_G" + std::to_string(index))};
    context_.random.shuffle(arguments);
    const Term guard = store.atom(context_.predicates.front().name, arguments);
    if (context_.model.candidates(guard, witness_).empty() && among(context_.constants, value)) {
      tests_.push_back(store.equal(variable, as_constant(value)));
    } else {
      atoms_.push_back(guard);
    }
    std::erase(loose_, variable);
  }
}

Term BodyBuilder::any_constant() { return as_constant(context_.random.pick(context_.constants)); }

Term BodyBuilder::any_term() {
  Random& random = context_.random;
  if (!quantified_.empty() && random.chance(45)) {
    return random.pick(quantified_);
  }
  if (!loose_.empty() && random.chance(45)) {
    return random.pick(loose_);
  }
  return witness_.empty() || random.chance(15) ? any_constant() : random.pick(witness_).first;
}

std::vector<Term> BodyBuilder::any_terms(std::size_t count) {
  std::vector<Term> terms;
  while (terms.size() < count) {
    const Term term = any_term();
    terms.push_back(among(terms, term) ? any_term() : term);
  }
  return terms;
}

void BodyBuilder::add_updates() {
  Random& random = context_.random;
  Store& store = context_.store;
  if (loose_.size() > 1 && random.chance(context_.odds.updates)) {
    // Whether these two conflict is left to the caller, who has two ways to avoid it.
    std::vector<Term> open{loose_.front(), loose_.back()};
    std::vector<Term> other{any_constant(), random.chance(70) ? any_constant() : any_term()};
    if (random.chance(50)) {
      std::swap(open, other);
    }
    updates_.push_back(store.insertion(context_.predicates.front().name, open));
    updates_.push_back(store.deletion(context_.predicates.front().name, other));
    return;
  }
  for (std::size_t percent = context_.odds.updates; random.chance(percent); percent /= 4) {
    const Signature& target =
        context_.predicates[random.chance(70) ? context_.odds.updated
                                              : random.below(context_.extensional)];
    const bool inserts = random.chance(50);
    const bool both = random.chance(loose_.empty() ? 12 : 35);
    if (inserts || both) {
      updates_.push_back(store.insertion(target.name, any_terms(target.arity)));
    }
    if (!inserts || both) {
      std::vector<Term> arguments = any_terms(target.arity);
      for (Term& argument : arguments) {
        argument = both && random.chance(40) ? any_constant() : argument;
      }
      updates_.push_back(store.deletion(target.name, arguments));
    }
  }
}

std::vector<Term> BodyBuilder::head_arguments(std::size_t arity, std::optional<Term> like) {
  Random& random = context_.random;
  const std::span<const Term> passed =
      like ? context_.store.children(*like) : std::span<const Term>();
  std::vector<Term> arguments(arity, truth);
  if (passed.size() == arity && arity > 1 && random.chance(70)) {
    const std::size_t place = random.below(arity);
    arguments[place] = passed[place];
  }
  // The unused variables, the preferred ones last: loose ones, then those that `like` lacks.
  std::vector<Term> unused;
  for (const auto& [variable, value] : witness_) {
    if (!among(arguments, variable)) {
      unused.push_back(variable);
    }
  }
  random.shuffle(unused);
  std::stable_partition(unused.begin(), unused.end(),
                        [&](Term term) { return among(passed, term); });
  std::stable_partition(unused.begin(), unused.end(), [&](Term term) { return !is_loose(term); });
  for (Term& argument : arguments) {
    if (argument != truth) {
      continue;
    }
    if (unused.empty() || random.chance(7)) {
      argument = random.chance(40) ? any_constant() : any_term();
    } else {
      argument = unused.back();
      unused.pop_back();
    }
  }
  return arguments;
}

Body BodyBuilder::body() const { return {atoms_, updates_, context_.store.conjunction(tests_)}; }

}  // namespace udl::props::generators
