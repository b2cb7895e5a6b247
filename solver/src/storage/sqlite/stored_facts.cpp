#include "solver/src/storage/sqlite/stored_facts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/sqlite/flow.hpp"

namespace udl::sqlite {

StoredFacts::StoredFacts(Transaction& transaction, const Program& program)
    : transaction_(transaction), store_(transaction.file().store()), program_(program) {
  for (const TableBinding& binding : program.tables) {
    readers_.emplace(binding.predicate, &transaction.reader_of(binding));
  }
}

void StoredFacts::check_names(const Predicates& predicates) const {
  std::map<std::string, Symbol> owners;
  for (const auto& [predicate, about] : predicates) {
    const auto table = transaction_.catalog().table_name(store_.text(predicate));
    const auto known = readers_.find(predicate);
    const bool is_bound = known != readers_.end() && known->second->table().bound;
    if (table && !about.intensional && !is_bound && !owners.emplace(*table, predicate).second) {
      throw transaction_.connection().error(
          fmt::format("table {} could hold {} or {}; give it the name of one of them", *table,
                      store_.text(owners[*table]), store_.text(predicate)));
    }
  }
}

bool StoredFacts::has_table(Symbol predicate) const {
  return readers_.contains(predicate) ||
         transaction_.catalog().table_name(store_.text(predicate)).has_value();
}

TableReader* StoredFacts::reader_of(Symbol predicate, std::optional<std::size_t> arity) {
  const std::string_view name = store_.text(predicate);
  if (!readers_.contains(predicate)) {
    const auto table = transaction_.catalog().table_name(name);
    if (!table) {
      return nullptr;
    }
    readers_.emplace(predicate, &transaction_.reader_of(*table));
  }
  const Table& table = readers_.at(predicate)->table();
  if (arity && table.arity() != *arity) {
    const auto binding = std::ranges::find(program_.tables, predicate, &TableBinding::predicate);
    const std::string columns =
        fmt::format("{}: {}", counted(table.arity(), "column"), table.each(table.arguments, "{0}"));
    throw transaction_.connection().error(
        fmt::format("{} has {}, but {}table {} has {}", name, counted(*arity, "argument"),
                    table.bound ? "its #" : "", table.name, table.arity() == 0 ? "none" : columns),
        table.bound ? binding->location : Location());
  }
  return readers_.at(predicate);
}

const Table* StoredFacts::table_of(Symbol predicate, std::optional<std::size_t> arity) {
  const TableReader* const reader = reader_of(predicate, arity);
  return reader == nullptr ? nullptr : &reader->table();
}

bool StoredFacts::needs_filling() const {
  return std::ranges::any_of(program_.facts, [&](const auto& it) { return !has_table(it.first); });
}

void StoredFacts::check_joins(const std::vector<Rule>& clauses) {
  if (std::ranges::all_of(readers_,
                          [](const auto& entry) { return entry.second->table().plain; })) {
    return;
  }
  const Flow flow(store_, clauses, Flow::Negations::Follow);
  for (const auto& [variables, uses] : flow.all_uses()) {
    std::map<Affinity, std::pair<std::string, Flow::Use>> columns;
    for (const Flow::Use& use : uses) {
      const Table* const table =
          table_of(store_.predicate(use.atom), store_.children(use.atom).size());
      if (table != nullptr && store_.kind(use.atom) == Kind::Atom) {
        const Column& column = table->column_of(use.argument);
        columns.try_emplace(column.affinity, table->name + "." + column.name, use);
      }
    }
    if (columns.contains(Affinity::Integer) && columns.contains(Affinity::Real)) {
      const auto& [real, use] = columns.at(Affinity::Real);
      transaction_.warn(
          fmt::format("one variable stands for the INTEGER column {} and the REAL column {}, but 7 "
                      "and \"7.0\" are different constants; a view can CAST one of them",
                      columns.at(Affinity::Integer).first, real),
          flow.clauses()[use.clause].origin.of(use.atom));
    }
  }
}

void StoredFacts::serve(Symbol predicate, std::size_t arity) {
  Served source{.table = reader_of(predicate, arity)};
  if (source.table == nullptr) {
    require_loaded(program_, predicate);
    const auto facts = program_.facts.find(predicate);
    source.facts = facts == program_.facts.end() ? nullptr : &facts->second;
  }
  served_[predicate] = source;
}

StoredFacts::Served StoredFacts::served(Symbol predicate) const {
  const auto entry = served_.find(predicate);
  return entry == served_.end() ? Served() : entry->second;
}

std::size_t StoredFacts::size(Symbol predicate) {
  const Served source = served(predicate);
  if (source.table != nullptr) {
    return source.table->size(program_.universe);
  }
  return source.facts == nullptr ? 0 : source.facts->size();
}

const Rows* StoredFacts::rows(Symbol predicate) {
  const Served source = served(predicate);
  return source.table == nullptr ? source.facts : &source.table->whole(program_.universe).rows;
}

const std::vector<engine::TableIndex>* StoredFacts::indexes(Symbol predicate) {
  const TableReader* const table = served(predicate).table;
  const bool is_whole = table == nullptr || table->table().computed || table->prefers_whole();
  return is_whole ? nullptr : &table->indexes();
}

std::optional<Rows> StoredFacts::find(Symbol predicate, const Adornment& key, const Rows& keys) {
  TableReader* const table = served(predicate).table;
  auto found = table == nullptr ? std::nullopt : table->find(key, keys, program_.universe);
  return found ? std::optional(std::move(found->rows)) : std::nullopt;
}

void StoredFacts::lacks_index(Symbol predicate, const Adornment& bound) {
  const Table* const table = table_of(predicate);
  if (table == nullptr) {
    return;
  }
  Columns columns;
  std::string index = table->name + "_by";
  for (std::size_t argument = 0; argument < bound.size(); ++argument) {
    if (bound[argument]) {
      columns.push_back(table->arguments[argument]);
      index += "_" + table->column_of(argument).name;
    }
  }
  transaction_.warn(
      fmt::format("table {} is read whole for want of an index: CREATE INDEX {} ON {} ({})",
                  table->name, quote_name(index), quote_name(table->name),
                  table->each(columns, "{0}")),
      {}, Severity::Note);
}

}  // namespace udl::sqlite
