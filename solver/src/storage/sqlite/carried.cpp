// Sources are tried from the most certain to the least, and the first that holds the constant
// decides: a row that the clause deletes, an atom of the clause, any column connected with the
// variable, and last a cell that is deleted from the same column.
#include "solver/src/storage/sqlite/carried.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <span>
#include <utility>

namespace udl::sqlite {
namespace {

/// A column of some rows, and what a row must hold to be where an inserted cell comes from.
struct CellSource {
  const TypedRows* typed = nullptr;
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
  Tracer(const Cells& cells, const Flow& flow, const SeenRows& seen, const Rows& inserted,
         std::size_t argument)
      : cells_(cells),
        store_(cells.store()),
        flow_(flow),
        seen_(seen),
        inserted_(inserted),
        argument_(argument),
        found_(inserted.size()) {}

  std::vector<Classes> trace(Symbol predicate) && {
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < inserted_.size(); ++row) {
      if (cells_.is_ambiguous(inserted_[row][argument_])) {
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
    if (const auto own = seen_.deleted.find(predicate); own != seen_.deleted.end()) {
      settle({column(own->second, argument_)}, rows);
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
    settle_in_clause(body.updates, Kind::Delete, insertion, rows);
    if (is_constant(term) || settle_in_clause(body.atoms, Kind::Atom, insertion, rows)) {
      return;
    }
    Sources connected;
    for (const Flow::Use& use : flow_.uses(clause, term)) {
      if (const TypedRows* const typed = rows_of(use.atom)) {
        connected.push_back(column(*typed, use.argument, store_.children(use.atom)));
      }
    }
    settle(connected, rows);
  }

  /// The column that is written to goes first. Returns whether any of `parts` is a source.
  bool settle_in_clause(std::span<const Term> parts, Kind kind, Term insertion,
                        std::vector<std::size_t>& rows) {
    const Term term = store_.children(insertion)[argument_];
    Sources own;
    Sources others;
    for (const Term part : parts) {
      const TypedRows* const typed = store_.kind(part) == kind ? rows_of(part) : nullptr;
      const bool same_table = store_.predicate(part) == store_.predicate(insertion);
      const std::span<const Term> terms = store_.children(part);
      for (std::size_t at = 0; typed != nullptr && at < terms.size(); ++at) {
        const bool same_column = same_table && at == argument_;
        // A constant that is written in two columns of one table is two cells.
        if (terms[at] == term && (same_column || !same_table || is_variable(term))) {
          (same_column ? own : others).push_back(joined(column(*typed, at, terms), insertion));
        }
      }
    }
    settle(own, rows);
    settle(others, rows);
    return !own.empty() || !others.empty();
  }

  [[nodiscard]] const TypedRows* rows_of(Term atom) const {
    const auto& tables = store_.kind(atom) == Kind::Delete ? seen_.deleted : seen_.read;
    const auto found = tables.find(store_.predicate(atom));
    return found == tables.end() ? nullptr : &found->second;
  }

  [[nodiscard]] CellSource column(const TypedRows& typed, std::size_t argument,
                                  std::span<const Term> pattern = {}) const {
    return {&typed, argument, pattern, {{argument, argument_}}};
  }

  [[nodiscard]] Sources all_deleted_columns() const {
    Sources sources;
    for (const auto& [predicate, typed] : seen_.deleted) {
      for (std::size_t argument = 0; argument < typed.rows.arity(); ++argument) {
        sources.push_back(column(typed, argument));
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

  void look_up(const CellSource& source, std::span<const std::size_t> rows,
               std::span<Classes> classes) const {
    cells_.transaction().limits().check_time("the transaction");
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
    const TypedRows& typed = *source.typed;
    for (std::size_t row = 0; !rows.empty() && row < typed.rows.size(); ++row) {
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

  const Cells& cells_;
  const Store& store_;
  const Flow& flow_;
  const SeenRows& seen_;
  const Rows& inserted_;
  std::size_t argument_;
  std::vector<Classes> found_;
};

}  // namespace

std::vector<Classes> carried_classes(const Cells& cells, const Flow& flow, const SeenRows& seen,
                                     Symbol predicate, const Rows& inserted) {
  std::vector<Classes> classes(inserted.cells().size());
  if (seen.read.empty() && seen.deleted.empty()) {
    return classes;
  }
  for (std::size_t argument = 0; argument < inserted.arity(); ++argument) {
    const std::vector<Classes> found =
        Tracer(cells, flow, seen, inserted, argument).trace(predicate);
    for (std::size_t row = 0; row < inserted.size(); ++row) {
      classes[(row * inserted.arity()) + argument] = found[row];
    }
  }
  return classes;
}

}  // namespace udl::sqlite
