// Sources are tried from the most certain to the least, and the first that holds the constant
// decides: a row that the clause deletes, an atom of the clause on the column that is written to,
// all the other columns that are connected with the variable, and last a cell that is deleted from
// the same column. The tables are asked anew, so the result does not depend on which rows the
// evaluation happened to read.
#include "solver/src/storage/sqlite/carried.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <optional>
#include <set>
#include <span>
#include <utility>

namespace udl::sqlite {
namespace {

/// Rows that are deleted, or a table.
struct SourceRows {
  const TypedRows* deleted = nullptr;
  TableReader* table = nullptr;

  [[nodiscard]] bool exists() const { return deleted != nullptr || table != nullptr; }
  /// A plain table keeps no classes. It tells only that its `null` is a text.
  [[nodiscard]] bool is_plain() const { return table != nullptr && table->table().plain; }
};

/// A column of some rows, and what a row must hold to be where an inserted cell comes from.
struct CellSource {
  SourceRows from{};
  std::size_t argument = 0;
  /// The atom's terms, of which the constants count.
  std::span<const Term> pattern{};
  /// Arguments here and in the inserted fact that hold the same constant.
  std::vector<std::pair<std::size_t, std::size_t>> shared{};
};

bool fits(std::span<const Term> pattern, std::span<const Symbol> row) {
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    if (is_constant(pattern[at]) && symbol_of(pattern[at]) != row[at]) {
      return false;
    }
  }
  return true;
}

/// Traces one argument of the facts that are inserted into one predicate.
class Tracer {
 public:
  Tracer(StoredFacts& facts, const Flow& flow, const DeletedRows& deleted, const Rows& inserted,
         std::size_t argument)
      : facts_(facts),
        cells_(facts.transaction().cells()),
        store_(cells_.store()),
        flow_(flow),
        deleted_(deleted),
        inserted_(inserted),
        argument_(argument),
        found_(inserted.size()) {}

  std::vector<Classes> trace(Symbol predicate) && {
    const Table* const target = facts_.table_of(predicate);
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < inserted_.size(); ++row) {
      const Symbol constant = inserted_[row][argument_];
      if (target == nullptr ? cells_.is_ambiguous(constant)
                            : cells_.needs_class(target->column_of(argument_), constant)) {
        rows.push_back(row);
      }
    }
    for (std::size_t clause = 0; clause < flow_.clauses().size(); ++clause) {
      for (const Term update : flow_.clauses()[clause].body.updates) {
        if (store_.kind(update) == Kind::Insert && store_.predicate(update) == predicate) {
          trace_update(clause, update, rows);
        }
      }
    }
    std::erase_if(rows, [&](std::size_t row) { return found_[row].any(); });
    if (const auto own = deleted_.find(predicate); own != deleted_.end()) {
      settle({column({&own->second}, argument_)}, rows);
    }
    if (flow_.clauses().empty()) {
      settle(all_deleted_columns(), rows);
    }
    return std::move(found_);
  }

 private:
  using Sources = std::vector<CellSource>;

  void trace_update(std::size_t clause, Term insertion, std::vector<std::size_t> rows) {
    const std::span<const Term> terms = store_.children(insertion);
    const Term term = terms[argument_];
    std::erase_if(rows, [&](std::size_t row) { return !fits(terms, inserted_[row]); });
    const Body& body = flow_.clauses()[clause].body;
    const auto [own_deleted, other_deleted] = in_clause(body.updates, Kind::Delete, insertion);
    settle(own_deleted, rows);
    settle(other_deleted, rows);
    if (is_constant(term)) {
      return;
    }
    auto [own, others] = in_clause(body.atoms, Kind::Atom, insertion);
    add_connected(clause, term, others);
    settle(own, rows);
    settle(others, rows);
  }

  /// The sources among `parts`: in the column that is written to, and in others.
  [[nodiscard]] std::pair<Sources, Sources> in_clause(std::span<const Term> parts, Kind kind,
                                                      Term insertion) const {
    const Term term = store_.children(insertion)[argument_];
    Sources own;
    Sources others;
    for (const Term part : parts) {
      const SourceRows from = store_.kind(part) == kind ? rows_of(part) : SourceRows();
      const bool same_table = store_.predicate(part) == store_.predicate(insertion);
      const std::span<const Term> terms = store_.children(part);
      for (std::size_t at = 0; from.exists() && at < terms.size(); ++at) {
        const bool same_column = same_table && at == argument_;
        // A constant that is written in two columns of one table is two cells.
        if (terms[at] == term && (same_column || !same_table || is_variable(term))) {
          (same_column ? own : others).push_back(joined(column(from, at, terms), insertion));
        }
      }
    }
    return {std::move(own), std::move(others)};
  }

  /// Adds the columns that reach the variable through rules and equations. An atom of the clause
  /// stands for its whole column, since it tells the row.
  void add_connected(std::size_t clause, Term variable, Sources& sources) const {
    const Rule& rule = flow_.clauses()[clause];
    std::set<std::pair<Symbol, std::size_t>> in_atoms;
    bool is_in_call = false;
    for (const Term atom : rule.body.atoms) {
      const std::span<const Term> terms = store_.children(atom);
      for (std::size_t at = 0; at < terms.size(); ++at) {
        if (terms[at] == variable && flow_.is_intensional(store_.predicate(atom))) {
          is_in_call = true;
        } else if (terms[at] == variable) {
          in_atoms.emplace(store_.predicate(atom), at);
        }
      }
    }
    for (const Flow::Use& use : flow_.uses(clause, variable)) {
      // Another rule for the same head is an alternative to this one, not a source.
      const Term head = flow_.clauses()[use.clause].head;
      const bool is_alternative = !is_in_call && !in_atoms.empty() && use.clause != clause &&
                                  head != truth && rule.head != truth &&
                                  store_.predicate(head) == store_.predicate(rule.head);
      const SourceRows from = rows_of(use.atom);
      if (from.exists() && !is_alternative &&
          !in_atoms.contains({store_.predicate(use.atom), use.argument})) {
        sources.push_back(column(from, use.argument, store_.children(use.atom)));
      }
    }
  }

  [[nodiscard]] SourceRows rows_of(Term atom) const {
    const Symbol predicate = store_.predicate(atom);
    if (store_.kind(atom) == Kind::Atom) {
      return {.table = flow_.is_intensional(predicate) ? nullptr : facts_.reader_of(predicate)};
    }
    const auto found = deleted_.find(predicate);
    return {.deleted = found == deleted_.end() ? nullptr : &found->second};
  }

  [[nodiscard]] CellSource column(SourceRows from, std::size_t argument,
                                  std::span<const Term> pattern = {}) const {
    return {from, argument, pattern, {{argument, argument_}}};
  }

  [[nodiscard]] Sources all_deleted_columns() const {
    Sources sources;
    for (const auto& [predicate, typed] : deleted_) {
      for (std::size_t argument = 0; argument < typed.rows.arity(); ++argument) {
        sources.push_back(column({&typed}, argument));
      }
    }
    return sources;
  }

  /// Within a clause, the other variables of the insertion tell the row.
  [[nodiscard]] CellSource joined(CellSource source, Term insertion) const {
    const std::span<const Term> terms = store_.children(insertion);
    for (std::size_t at = 0; at < source.pattern.size(); ++at) {
      const auto same = std::ranges::find(terms, source.pattern[at]);
      if (at != source.argument && same != terms.end()) {
        source.shared.emplace_back(at, static_cast<std::size_t>(same - terms.begin()));
      }
    }
    return source;
  }

  /// Records what the sources hold for `rows`, and leaves those for which they hold nothing.
  void settle(const Sources& sources, std::vector<std::size_t>& rows) {
    std::vector<Classes> classes(rows.size());
    for (const CellSource& source : sources) {
      look_up(source, rows, classes);
    }
    std::vector<std::size_t> left;
    for (std::size_t at = 0; at < rows.size(); ++at) {
      found_[rows[at]] |= classes[at];
      if (classes[at].none()) {
        left.push_back(rows[at]);
      }
    }
    rows = std::move(left);
  }

  /// The source's rows that agree with the inserted `rows`, if an index finds them.
  [[nodiscard]] std::optional<TypedRows> by_index(const CellSource& source,
                                                  std::span<const std::size_t> rows) const {
    Adornment bound(source.from.table->table().arity());
    std::vector<Symbol> cells(bound.size());
    for (std::size_t at = 0; at < source.pattern.size(); ++at) {
      bound[at] = is_constant(source.pattern[at]);
      cells[at] = bound[at] ? symbol_of(source.pattern[at]) : Symbol();
    }
    for (const auto& [here, there] : source.shared) {
      bound[here] = true;
    }
    Rows keys(static_cast<std::size_t>(std::ranges::count(bound, true)));
    for (const std::size_t row : rows) {
      for (const auto& [here, there] : source.shared) {
        cells[here] = inserted_[row][there];
      }
      auto key = keys.extend(1).begin();
      for (std::size_t at = 0; at < bound.size(); ++at) {
        if (bound[at]) {
          *key++ = cells[at];
        }
      }
    }
    return source.from.table->find(bound, keys, facts_.program().universe);
  }

  void look_up(const CellSource& source, std::span<const std::size_t> rows,
               std::span<Classes> classes) const {
    cells_.connection().limits().check_time("the transaction");
    const auto is_null = [&](std::size_t row) { return cells_.is_null(inserted_[row][argument_]); };
    if (rows.empty() || (source.from.is_plain() && std::ranges::none_of(rows, is_null))) {
      return;
    }
    std::vector<Symbol> key(source.shared.size());
    const auto key_of = [&](std::span<const Symbol> row, auto side) -> const auto& {
      std::ranges::transform(source.shared, key.begin(),
                             [&](auto pair) { return row[pair.*side]; });
      return key;
    };
    using Pair = std::pair<std::size_t, std::size_t>;
    boost::unordered_flat_map<std::vector<Symbol>, Classes> wanted;
    for (const std::size_t row : rows) {
      wanted.try_emplace(key_of(inserted_[row], &Pair::second));
    }
    const auto found = source.from.table == nullptr ? std::nullopt : by_index(source, rows);
    const TypedRows* const known = found ? &*found : source.from.deleted;
    const TypedRows& typed =
        known != nullptr ? *known : source.from.table->whole(facts_.program().universe);
    for (std::size_t row = 0; row < typed.rows.size(); ++row) {
      const auto entry = wanted.find(key_of(typed.rows[row], &Pair::first));
      if (entry == wanted.end() || !fits(source.pattern, typed.rows[row])) {
        continue;
      }
      if (!typed.classes.empty()) {
        entry->second |= only(typed.classes[(row * typed.rows.arity()) + source.argument]);
      } else if (cells_.is_null(typed.rows[row][source.argument])) {
        entry->second |= only(StorageClass::Text);
      }
    }
    for (std::size_t at = 0; at < rows.size(); ++at) {
      classes[at] |= wanted.at(key_of(inserted_[rows[at]], &Pair::second));
    }
  }

  StoredFacts& facts_;
  const Cells& cells_;
  const Store& store_;
  const Flow& flow_;
  const DeletedRows& deleted_;
  const Rows& inserted_;
  std::size_t argument_;
  std::vector<Classes> found_;
};

}  // namespace

std::vector<Classes> carried_classes(StoredFacts& facts, const Flow& flow,
                                     const DeletedRows& deleted, Symbol predicate,
                                     const Rows& inserted) {
  std::vector<Classes> classes(inserted.cells().size());
  for (std::size_t argument = 0; argument < inserted.arity(); ++argument) {
    const std::vector<Classes> found =
        Tracer(facts, flow, deleted, inserted, argument).trace(predicate);
    for (std::size_t row = 0; row < inserted.size(); ++row) {
      classes[(row * inserted.arity()) + argument] = found[row];
    }
  }
  return classes;
}

}  // namespace udl::sqlite
