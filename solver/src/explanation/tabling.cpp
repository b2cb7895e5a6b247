// Bodies are searched in the checker's own order, so the calls made here are those that it needs.
#include "solver/src/explanation/tabling.hpp"

#include <algorithm>

#include "solver/src/explanation/shortest.hpp"

namespace udl::explanation {

Tabling::Tabling(Store& store, const Program& program, const grounding::Part& part,
                 const Limits& limits)
    : Search(store, part, limits),
      program_(program),
      dependencies_(store, program.rules),
      safety_(store, program.rules, dependencies_, limits) {
  const auto is_contested = [&](Term update) {
    return part.inserted.contains(store.predicate(update)) &&
           part.deleted.contains(store.predicate(update));
  };
  const auto is_at_risk = [&](Term atom) { return at_risk_.contains(store.predicate(atom)); };
  for (const Stratum& stratum : dependencies_.strata()) {
    if (std::ranges::any_of(stratum.rules, [&](std::size_t rule) {
          const Body& body = program.rules[rule].body;
          return std::ranges::any_of(body.updates, is_contested) ||
                 std::ranges::any_of(body.atoms, is_at_risk);
        })) {
      at_risk_.insert(stratum.predicates.begin(), stratum.predicates.end());
    }
  }
}

const std::vector<Term>& Tabling::candidates(Term atom) {
  const Table& table = table_for(atom);
  work_off();
  return table.candidates;
}

std::vector<Partial> Tabling::matches(const Partial& partial, Term atom) {
  if (part_.derives(store_, atom)) {
    candidates(atom);
  }
  const Rows& rows = *rows_of(atom);
  std::vector<Partial> found;
  for (const std::uint32_t row : look_up(rows, atom)) {
    if (Partial next = partial; bind(next, store_.children(atom), as_constants(rows[row]))) {
      found.push_back(std::move(next));
    }
  }
  return found;
}

bool Tabling::decide(const std::function<Truth()>& search) {
  Truth verdict = search();
  for (; verdict == Truth::Unknown; verdict = search()) {
    work_off();
  }
  return verdict == Truth::True;
}

bool Tabling::offers(Term atom) {
  return part_.universe.is_finite() || is_ground(store_, atom) ||
         safety_.is_safe({store_.predicate(atom), shape_of(atom)});
}

// The test of the text comes first, because listing the named constants takes a while.
bool Tabling::is_unnamed(Term constant) {
  return !part_.universe.is_finite() && store_.text(symbol_of(constant)).starts_with("other") &&
         !std::ranges::binary_search(named(), constant);
}

Instance Tabling::instance_of(const Rule& rule, const Substitution& values) const {
  Instance instance{&rule, values, substitute(store_, rule.head, values)};
  for (const Term atom : rule.body.atoms) {
    if (part_.derives(store_, atom)) {
      instance.premises.push_back(substitute(store_, atom, values));
    }
  }
  for (const Term update : rule.body.updates) {
    instance.updates.push_back(substitute(store_, update, values));
  }
  instance.is_fact = !index_of(rule) && &rule != &part_.added.front();
  return instance;
}

std::optional<std::size_t> Tabling::index_of(const Rule& rule) const {
  const Rule* const first = program_.rules.data();
  const bool is_own =
      !std::less()(&rule, first) && std::less()(&rule, first + program_.rules.size());
  return is_own ? std::optional(static_cast<std::size_t>(&rule - first)) : std::nullopt;
}

std::vector<Term> Tabling::calls() const {
  std::vector<Term> made(tables_.size());
  std::ranges::transform(tables_, made.begin(), &Table::call);
  return made;
}

std::vector<const Instance*> Tabling::instances() const {
  std::vector<const Instance*> all(instances_.size());
  std::ranges::transform(instances_, all.begin(), [](const Instance& each) { return &each; });
  return all;
}

std::vector<const Instance*> Tabling::instances_below(std::span<const Term> atoms) const {
  std::vector<const Instance*> found;
  boost::unordered_flat_set<Term> seen;
  const auto visit = [&](Term atom) {
    if (seen.insert(atom).second) {
      std::ranges::copy(yielded_.at(atom).instances, std::back_inserter(found));
    }
  };
  std::ranges::for_each(atoms, visit);
  for (std::size_t done = 0; done < found.size();) {
    std::ranges::for_each(found[done++]->premises, visit);
  }
  return found;
}

const Rows* Tabling::read(Term atom) {
  Table& table = table_for(atom);
  if (table.turn == turn_) {
    return nullptr;
  }
  if (!table.answers) {
    Database answers{{store_.predicate(atom), Rows(store_.children(atom).size())}};
    for (const Term candidate : table.candidates) {
      if (has_answer(candidate)) {
        add_fact(store_, answers, candidate);
      }
    }
    table.answers = std::move(answers.begin()->second);
  }
  return &*table.answers;
}

bool Tabling::has_answer(Term candidate) {
  if (!at_risk_.contains(store_.predicate(candidate))) {
    return true;
  }
  if (!yielded_.at(candidate).has_answer.has_value()) {
    Forest forest;
    const std::optional<std::size_t> found = shortest(*this, {&candidate, 1}, forest);
    yielded_.at(candidate).has_answer = found.has_value();
    for (const std::size_t way : found ? ways_within(forest, *found) : std::vector<std::size_t>()) {
      yielded_.at(forest[way].instance->head).has_answer = true;
    }
  }
  return yielded_.at(candidate).has_answer == true;
}

Tabling::Table& Tabling::table_for(Term atom) {
  const Term call = grounding::masked(store_, atom, shape_of(atom));
  if (const auto known = table_of_.find(call); known != table_of_.end()) {
    return *known->second;
  }
  const Symbol predicate = store_.predicate(call);
  const bool is_goal = !dependencies_.is_intensional(predicate);
  Table& table = tables_.emplace_back(
      Table{call, is_goal ? SIZE_MAX : dependencies_.stratum_of(predicate), turn_});
  table_of_.emplace(call, &table);
  for (const Rule* const rule : part_.rules.at(predicate)) {
    if (std::optional<Partial> start = begin(*rule, call)) {
      add({&table, rule, std::move(*start)});
    }
  }
  return table;
}

Tabling::Task& Tabling::add(Task task) {
  Task& added = tasks_.emplace_back(std::move(task));
  schedule(added);
  return added;
}

void Tabling::schedule(Task& task) {
  if (!std::exchange(task.is_due, true)) {
    agenda_[task.table->stratum].push_back(&task);
  }
}

void Tabling::work_off() {
  for (++turn_; !agenda_.empty(); ++turn_) {
    std::deque<Task*>& due = agenda_.begin()->second;
    Task& task = *due.front();
    due.pop_front();
    if (due.empty()) {
      agenda_.erase(agenda_.begin());
    }
    task.is_due = false;
    perform(task);
  }
}

// One candidate a turn: the next may test a table that this one opens.
void Tabling::perform(Task& task) {
  if (task.source == nullptr) {
    advance(*task.table, *task.rule, std::exchange(task.partial, {}));
  } else if (task.joined < task.source->candidates.size()) {
    const Term candidate = task.source->candidates[task.joined++];
    if (task.joined < task.source->candidates.size()) {
      schedule(task);
    }
    if (Partial next = task.partial;
        bind(next, store_.children(task.atom), store_.children(candidate))) {
      advance(*task.table, *task.rule, next);
    }
  }
}

void Tabling::advance(Table& table, const Rule& rule, const Partial& partial) {
  check_limits();
  Partial rest = partial;
  if (const Truth tests = settle(rest); tests != Truth::True) {
    if (tests == Truth::Unknown) {
      add({&table, &rule, partial});
    }
    return;
  }
  const std::optional<Term> atom = take_atom(rest);
  if (atom && part_.derives(store_, *atom)) {
    Table& source = table_for(*atom);
    source.readers.push_back(&add({&table, &rule, std::move(rest), &source, *atom}));
  } else if (atom) {
    for (const Partial& next : matches(rest, *atom)) {
      advance(table, rule, next);
    }
  } else if (rest.open.empty()) {
    record(table, rule, rest.values);
  } else {
    const std::vector<Term> awaited =
        free_variables(store_, parts_of(Body{rest.atoms, rest.tests}));
    const Term variable = awaited.empty() ? rest.open.front() : awaited.front();
    for (const Term value : domain(rest)) {
      Partial next = rest;
      bind(next, {&variable, 1}, {&value, 1});
      advance(table, rule, next);
    }
  }
}

void Tabling::record(Table& table, const Rule& rule, const Substitution& values) {
  const Term head = substitute(store_, rule.head, values);
  Yielded& yielded = yielded_.try_emplace(head, Yielded{&table}).first->second;
  if (yielded.owner == &table) {
    yielded.instances.push_back(&instances_.emplace_back(instance_of(rule, values)));
  }
  if (listed_.emplace(&table, head).second) {
    table.candidates.push_back(head);
    for (Task* const reader : table.readers) {
      schedule(*reader);
    }
  }
}

void Tabling::check_limits() const {
  constexpr std::string_view work = "the rule instances that the goal demands";
  limits_.check_time(work);
  limits_.check_rows((tasks_.size() + instances_.size()) * rows_per_entry + listed_.size(), work);
}

}  // namespace udl::explanation
