// Gives each variable the first column that holds it, and compares all other mentions with that.
#include "props/src/engines/sql/select.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace udl::engines {
namespace {

constexpr std::size_t sqlite_most_joined = 64;
// Its parser has a stack of 100 entries, and the statement around a rule takes some.
constexpr std::size_t sqlite_deepest = 75;

/// The entries of that stack that an alternative takes.
std::size_t depth_of(const Choice& choice, const Block& alternative) {
  const bool is_subquery = !alternative.atoms.empty() || !alternative.locals.empty();
  return (is_subquery ? 12U : 4U) + (choice.alternatives.size() > 1 ? 3U : 0U);
}

struct Join {
  Texts tables{};
  Texts conditions{};
  /// The table and the column of each cell that `tables` have.
  std::map<std::string, std::pair<std::string, std::size_t>> cells{};

  [[nodiscard]] std::string clauses() const {
    return (tables.empty() ? "" : " FROM " + comma_list(tables)) +
           (conditions.empty() ? "" : " WHERE " + connected(conditions, "AND"));
  }
};

/// That two updates of opposite signs are not about the same fact.
std::string differ(const Slot& one, const Slot& other) {
  Texts disjuncts;
  for (const Slot* slot : {&one, &other}) {
    if (slot->nullable) {
      disjuncts.push_back(slot->cells[0] + " IS NULL");
    }
  }
  for (std::size_t i = 0; i < one.cells.size(); ++i) {
    disjuncts.push_back(one.cells[i] + " <> " + other.cells[i]);
  }
  return "(" + connected(disjuncts, "OR") + ")";
}

class SelectWriter {
 public:
  SelectWriter(const Store& store, Catalog& catalog, const Rule& rule, const Limits& limits)
      : store_(store), catalog_(catalog), rule_(rule), limits_(limits) {}

  Select write(const Block& block) {
    Join join = join_of(block, 0);
    for (const Term update : rule_.body.updates) {
      const UpdateKind kind{store_.kind(update), store_.predicate(update)};
      add_slots({{kind, cells_of(update), false}}, join);
    }
    return {cells_of(rule_.head), slots_, join.clauses()};
  }

 private:
  [[nodiscard]] bool has_value(Term leaf) const {
    return is_constant(leaf) || values_.contains(leaf);
  }

  [[nodiscard]] std::string value_of(Term leaf) const {
    return is_constant(leaf) ? catalog_.literal(store_.text(symbol_of(leaf))) : values_.at(leaf);
  }

  [[nodiscard]] Texts cells_of(Term atom) const {
    Texts cells;
    for (const Term argument : store_.children(atom)) {
      cells.push_back(value_of(argument));
    }
    return cells.empty() ? Texts{catalog_.literal(nullary_cell)} : cells;
  }

  /// Returns what goes before the names of its columns.
  std::string add_table(const std::string& name, Join& join) {
    const auto alias = fmt::format("t{}", ++aliases_);
    catalog_.note_read(name);
    join.tables.push_back(name + " AS " + alias);
    if (catalog_.dialect() == Dialect::Sqlite && join.tables.size() > sqlite_most_joined) {
      refuse(store_, rule_, fmt::format("SQLite joins at most {} tables", sqlite_most_joined));
    }
    return alias + ".";
  }

  /// The slots of one source are consistent among themselves already.
  void add_slots(const std::vector<Slot>& slots, Join& join) {
    for (const Slot& slot : slots) {
      for (const Slot& earlier : slots_) {
        if (slot.kind.second == earlier.kind.second && slot.kind.first != earlier.kind.first) {
          join.conditions.push_back(differ(earlier, slot));
        }
      }
      limits_.check_size(join.conditions.size(), "the export");
    }
    slots_.insert(slots_.end(), slots.begin(), slots.end());
  }

  void add_comparison(const std::string& left, bool equal, const std::string& right, Join& join) {
    join.conditions.push_back(left + (equal ? " = " : " <> ") + right);
    for (const std::string& side : {left, right}) {
      if (const auto cell = join.cells.find(side); equal && cell != join.cells.end()) {
        catalog_.note_lookup(cell->second.first, cell->second.second);
      }
    }
  }

  void add_atom(Term atom, bool brings_updates, Join& join) {
    const RowSource& table = catalog_.source(store_.predicate(atom));
    const bool marked = brings_updates && !table.slots.empty();
    const std::string& name = marked ? table.marked_name : table.name;
    const std::string prefix = add_table(name, join);
    if (!table.tag.empty()) {
      join.conditions.push_back(prefix + "tag = " + table.tag);
    }
    const Texts cells = columns(table.arity, prefix);
    for (std::size_t i = 0; i < table.arity; ++i) {
      join.cells[cells[i]] = {name, i};
      if (const Term argument = store_.children(atom)[i]; has_value(argument)) {
        add_comparison(cells[i], true, value_of(argument), join);
      } else {
        values_[argument] = cells[i];
      }
    }
    if (marked) {
      std::vector<Slot> slots = table.slots;
      for (Slot& slot : slots) {
        std::ranges::for_each(slot.cells, [&](std::string& cell) { cell.insert(0, prefix); });
      }
      add_slots(slots, join);
    }
  }

  /// Takes the equalities that give a variable its value out of `comparisons`.
  void bind_by_equalities(std::vector<Term>& comparisons) {
    const auto binds = [&](Term comparison) {
      const auto [left, right, equal] = sides_of(store_, comparison);
      if (!equal || has_value(left) == has_value(right)) {
        return false;
      }
      const bool forward = has_value(right);
      values_.emplace(forward ? left : right, value_of(forward ? right : left));
      return true;
    };
    while (std::erase_if(comparisons, binds) > 0) {
    }
  }

  Join join_of(const Block& block, std::size_t depth) {
    if (catalog_.dialect() == Dialect::Sqlite && depth > sqlite_deepest) {
      refuse(store_, rule_,
             "its formulas nest too deep for SQLite; give an inner one a rule of its own");
    }
    Join join;
    for (std::size_t i = 0; i < block.atoms.size(); ++i) {
      add_atom(block.atoms[i], depth == 0 && i < rule_.body.atoms.size(), join);
    }
    std::vector<Term> comparisons = block.comparisons;
    bind_by_equalities(comparisons);
    for (const Term local : block.locals) {
      if (!has_value(local)) {
        values_[local] = add_table(catalog_.use_domain(), join) + "c1";
        bind_by_equalities(comparisons);
      }
    }
    for (const Term comparison : comparisons) {
      const auto [left, right, equal] = sides_of(store_, comparison);
      add_comparison(value_of(left), equal, value_of(right), join);
    }
    for (const Choice& choice : block.choices) {
      join.conditions.push_back(condition_of(choice, depth));
    }
    return join;
  }

  std::string condition_of(const Choice& choice, std::size_t depth) {
    Texts disjuncts;
    for (const Block& alternative : choice.alternatives) {
      const Join join = join_of(alternative, depth + depth_of(choice, alternative));
      for (const Term local : alternative.locals) {
        values_.erase(local);
      }
      disjuncts.push_back(join.tables.empty() ? "(" + connected(join.conditions, "AND") + ")"
                                              : "EXISTS (SELECT 1" + join.clauses() + ")");
    }
    return (choice.negated ? "NOT " : "") +
           (disjuncts.size() == 1 ? disjuncts[0] : "(" + connected(disjuncts, "OR") + ")");
  }

  const Store& store_;
  Catalog& catalog_;
  const Rule& rule_;
  const Limits& limits_;
  std::map<Term, std::string> values_;
  std::vector<Slot> slots_;
  std::size_t aliases_ = 0;
};

}  // namespace

Select select_of(const Store& store, Catalog& catalog, const Definition& definition,
                 const Limits& limits) {
  limits.check_time("the export");
  return SelectWriter(store, catalog, definition.rule, limits).write(definition.block);
}

}  // namespace udl::engines
