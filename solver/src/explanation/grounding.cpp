#include "solver/src/explanation/grounding.hpp"

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "solver/src/engine/demanded.hpp"
#include "solver/src/tuning.hpp"

namespace udl::explanation {
namespace {

constexpr std::string_view grounding_work = "the rule instances that the goal demands";

/// A row of fewer than two cells is padded.
std::uint32_t cell_at(std::span<const Symbol> row, std::size_t column) {
  return column < row.size() ? static_cast<std::uint32_t>(row[column]) : 0;
}

std::uint64_t trie_key(std::uint32_t prefix, std::span<const Symbol> row, std::size_t level) {
  return (std::uint64_t{prefix} << 32U) | cell_at(row, level + 1);
}

void append_rows(Rows& rows, Rows more) {
  if (rows.empty()) {
    rows = std::move(more);
  } else {
    rows.add(more);
  }
}

}  // namespace

Grounding::Grounding(Store& store, const Program& program, const Goal& goal, const Options& options,
                     Named named)
    : store_(store),
      options_(options),
      program_(store, program, goal, options, named),
      values_(program_.recorded().size()),
      premises_(program_.recorded().size()) {}

void Grounding::demand(std::span<const Term> calls) {
  std::vector<Term> uncovered;
  std::ranges::copy_if(calls, std::back_inserter(uncovered), [this](Term call) {
    return program_.is_derived(store_.predicate(call)) && !is_covered(call);
  });
  if (uncovered.empty()) {
    return;
  }
  const Goal goal = program_.goal_calling(uncovered);
  const std::size_t known_candidates = candidate_count();
  Database others;
  // The order of the rows decides between equally short derivations, so no race may change it.
  const Options one_thread{.limits = options_.limits};
  for (auto& relation : engine::demanded_relations(store_, program_.program(), goal, one_thread)) {
    if (program_.is_derived(relation.predicate)) {
      append_rows(calls_[relation.predicate][relation.bound], std::move(relation.calls));
      add_candidates(relation.predicate, relation.rows);
    } else {
      append_rows(others[relation.predicate], std::move(relation.rows));
    }
  }
  for (std::uint32_t rule = 0; rule < values_.size(); ++rule) {
    Rows& rows = others[store_.predicate(program_.recorded()[rule].instance)];
    if (!rows.empty()) {
      const bool is_short = rows.size() <= tuning::most_instances_to_sort;
      add_instances(rule, is_short ? sorted(store_, rows) : std::move(rows), known_candidates);
    }
  }
}

bool Grounding::is_covered(Term call) {
  return std::ranges::any_of(calls_[store_.predicate(call)], [&](const auto& entry) {
    const std::vector<Term> values = bound_arguments(store_.children(call), entry.first);
    return std::ranges::all_of(values, is_constant) && !rows_matching(entry.second, values).empty();
  });
}

bool Grounding::Candidates::add(std::span<const Symbol> row, CandidateId id) {
  std::uint32_t prefix = cell_at(row, 0);
  for (std::size_t level = 0; level + 1 < trie_.size(); ++level) {
    const auto next = static_cast<std::uint32_t>(trie_[level].size());
    prefix = trie_[level].try_emplace(trie_key(prefix, row, level), next).first->second;
  }
  const std::uint64_t key = trie_key(prefix, row, trie_.size() - 1);
  if (!trie_.back().try_emplace(key, static_cast<std::uint32_t>(id)).second) {
    return false;
  }
  rows_.add(row);
  ids_.push_back(id);
  return true;
}

std::optional<CandidateId> Grounding::Candidates::find(std::span<const Symbol> row) const {
  std::uint32_t prefix = cell_at(row, 0);
  for (std::size_t level = 0; level < trie_.size(); ++level) {
    const auto found = trie_[level].find(trie_key(prefix, row, level));
    if (found == trie_[level].end()) {
      return std::nullopt;
    }
    prefix = found->second;
  }
  return CandidateId{prefix};
}

void Grounding::add_candidates(Symbol predicate, const Rows& rows) {
  limits().check_time(grounding_work);
  Candidates& known = candidates_.try_emplace(predicate, rows.arity()).first->second;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (known.add(rows[row], CandidateId{static_cast<std::uint32_t>(candidate_count())})) {
      last_instance_.push_back(none);
    }
  }
}

// The candidates of earlier runs have their instances already. And the engine may have found it
// cheaper to derive instances that no call asks for.
void Grounding::add_instances(std::uint32_t rule, Rows rows, std::size_t known_candidates) {
  limits().check_time(grounding_work);
  limits().check_rows(instances_.size() + rows.size(), grounding_work);
  const Candidates& heads = candidates_.at(store_.predicate(program_.recorded()[rule].head));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::optional<CandidateId> head = heads.find(rows[row].first(heads.rows().arity()));
    if (head && static_cast<std::size_t>(*head) >= known_candidates) {
      const std::uint32_t previous = std::exchange(last_instance_[static_cast<std::size_t>(*head)],
                                                   static_cast<std::uint32_t>(instances_.size()));
      instances_.push_back(
          {rule, static_cast<std::uint32_t>(values_[rule].size() + row), previous});
    }
  }
  add_premises(rule, rows);
  append_rows(values_[rule], std::move(rows));
}

void Grounding::add_premises(std::uint32_t rule, const Rows& rows) {
  const std::vector<Term>& atoms = program_.recorded()[rule].premises;
  const auto columns = store_.children(program_.recorded()[rule].instance);
  const std::size_t first = premises_[rule].size();
  premises_[rule].resize(first + (rows.size() * atoms.size()));
  for (std::size_t place = 0; place < atoms.size(); ++place) {
    const Candidates& known = candidates_.at(store_.predicate(atoms[place]));
    const auto arguments = store_.children(atoms[place]);
    std::vector<Symbol> premise(arguments.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      std::ranges::transform(arguments, premise.begin(), [&](Term argument) {
        const auto column = std::ranges::find(columns, argument) - columns.begin();
        return is_constant(argument) ? symbol_of(argument) : rows[row].begin()[column];
      });
      premises_[rule][first + (row * atoms.size()) + place] = known.find(premise).value();
    }
  }
}

std::vector<Term> Grounding::matching(Term call) {
  demand({&call, 1});
  const Symbol predicate = store_.predicate(call);
  const Database& facts = program_.program().facts;
  std::vector<Term> atoms;
  if (program_.is_derived(predicate) ? candidates_.contains(predicate)
                                     : facts.contains(predicate)) {
    const Rows& rows =
        program_.is_derived(predicate) ? candidates_.at(predicate).rows() : facts.at(predicate);
    for (const std::uint32_t row : rows_matching(rows, store_.children(call))) {
      atoms.push_back(store_.atom(predicate, as_constants(rows[row])));
    }
  }
  std::ranges::sort(atoms);
  atoms.erase(std::unique(atoms.begin(), atoms.end()), atoms.end());
  return atoms;
}

std::vector<std::uint32_t> Grounding::rows_matching(const Rows& rows,
                                                    std::span<const Term> pattern) {
  Adornment bound;
  std::ranges::transform(pattern, std::back_inserter(bound), is_constant);
  const auto hash_of = [&](const auto& value_at) {
    std::size_t hash = 0;
    for (std::size_t column = 0; column < bound.size(); ++column) {
      boost::hash_combine(hash, bound[column] ? value_at(column) : Symbol{});
    }
    return hash;
  };
  Index& index = indexes_[{&rows, bound}];
  for (auto row = static_cast<std::uint32_t>(index.previous.size()); row < rows.size(); ++row) {
    const std::size_t hash = hash_of([&](std::size_t column) { return rows[row][column]; });
    index.previous.push_back(std::exchange(index.last.try_emplace(hash, none).first->second, row));
  }
  const auto last =
      index.last.find(hash_of([&](std::size_t column) { return symbol_of(pattern[column]); }));
  const auto agrees = [](Term wanted, Symbol value) {
    return is_variable(wanted) || symbol_of(wanted) == value;
  };
  std::vector<std::uint32_t> found;
  for (std::uint32_t row = last == index.last.end() ? none : last->second; row != none;
       row = index.previous[row]) {
    if (std::ranges::equal(pattern, rows[row], agrees)) {
      found.push_back(row);
    }
  }
  return found;
}

std::span<const CandidateId> Grounding::candidates_of(Symbol predicate) const {
  const auto found = candidates_.find(predicate);
  return found == candidates_.end() ? std::span<const CandidateId>() : found->second.ids();
}

CandidateId Grounding::id_of(Term atom) const {
  std::vector<Symbol> row;
  std::ranges::transform(store_.children(atom), std::back_inserter(row), symbol_of);
  return candidates_.at(store_.predicate(atom)).find(row).value();
}

void Grounding::add_instances_of(CandidateId candidate, std::vector<InstanceId>& found) const {
  for (std::uint32_t id = last_instance_[static_cast<std::size_t>(candidate)]; id != none;
       id = instances_[id].previous) {
    found.push_back(InstanceId{id});
  }
}

const RecordedRule& Grounding::rule_of(InstanceId instance) const {
  return program_.recorded()[at(instance).rule];
}

std::span<const Symbol> Grounding::head_of(InstanceId instance) const {
  const std::size_t arity = store_.children(rule_of(instance).head).size();
  return values_[at(instance).rule][at(instance).row].first(arity);
}

std::span<const CandidateId> Grounding::premises_of(InstanceId instance) const {
  const std::size_t count = rule_of(instance).premises.size();
  return std::span(premises_[at(instance).rule]).subspan(at(instance).row * count, count);
}

Substitution Grounding::values_of(InstanceId instance) const {
  const auto columns = store_.children(rule_of(instance).instance);
  const auto row = values_[at(instance).rule][at(instance).row];
  Substitution values;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (is_variable(columns[column])) {
      values.emplace_back(columns[column], as_constant(row[column]));
    }
  }
  return values;
}

std::vector<Term> Grounding::updates_of(InstanceId instance) const {
  return substitute(store_, Body{.updates = rule_of(instance).updates}, values_of(instance))
      .updates;
}

}  // namespace udl::explanation
