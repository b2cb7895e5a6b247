// Answers as a table for a spreadsheet.
#include <algorithm>
#include <string>
#include <vector>

#include "solver/src/storage/csv.hpp"
#include "solver/src/threads/write_in_order.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/files.hpp"

namespace udl {
namespace {

void add_table_cell(std::string& text, std::string_view cell) {
  storage::append_spreadsheet_cell(text, cell);
  text += ',';
}

/// Adds a cell for each variable, without even quotes if it has no value. Returns the other
/// literals.
std::vector<Term> add_known_values(std::string& text, const Store& store,
                                   std::span<const Term> variables, Term constraint) {
  std::vector<Term> literals = store.conjuncts(constraint);
  for (const Term variable : variables) {
    const auto known = std::ranges::find_if(literals, [&](Term literal) {
      return store.kind(literal) == Kind::Equal && store.children(literal)[0] == variable &&
             is_constant(store.children(literal)[1]);
    });
    if (known == literals.end()) {
      text += ',';
    } else {
      add_table_cell(text, store.text(symbol_of(store.children(*known)[1])));
      literals.erase(known);
    }
  }
  return literals;
}

class CsvTable {
 public:
  CsvTable(const Store& store, const Goal& goal, const Answers& answers);

  [[nodiscard]] std::string header() const;
  void append_row(std::string& text, std::size_t index) const;

 private:
  void end_row(std::string& text, std::string_view constraint, std::string_view updates) const;

  const Store& store_;
  const Goal& goal_;
  const Answers& answers_;
  bool has_constraints_;
  bool has_updates_;
};

CsvTable::CsvTable(const Store& store, const Goal& goal, const Answers& answers)
    : store_(store),
      goal_(goal),
      answers_(answers),
      has_constraints_(answers.variables.empty() || !answers.constrained.empty()),
      has_updates_(
          std::ranges::any_of(answers.update_sets, [](const auto& it) { return !it.empty(); }) ||
          std::ranges::any_of(answers.constrained,
                              [](const Answer& it) { return !it.updates.empty(); })) {}

std::string CsvTable::header() const {
  std::string text;
  for (const Term variable : goal_.variables) {
    add_table_cell(text, store_.text(symbol_of(variable)));
  }
  end_row(text, "constraint", "updates");
  return text;
}

void CsvTable::append_row(std::string& text, std::size_t index) const {
  if (index < answers_.rows.size()) {
    for (const Symbol value : answers_.rows[index]) {
      add_table_cell(text, store_.text(value));
    }
    end_row(text, "true", to_string(store_, answers_.updates_of(index)));
    return;
  }
  const Answer& answer = answers_.constrained.at(index - answers_.rows.size());
  const std::vector<Term> rest = add_known_values(text, store_, goal_.variables, answer.constraint);
  end_row(text, rest.empty() ? "true" : to_string(store_, rest), to_string(store_, answer.updates));
}

void CsvTable::end_row(std::string& text, std::string_view constraint,
                       std::string_view updates) const {
  if (has_constraints_) {
    add_table_cell(text, constraint);
  }
  if (has_updates_) {
    add_table_cell(text, updates);
  }
  text.back() = '\n';
}

}  // namespace

void list_as_csv(const Store& store, const Goal& goal, Answers& answers, const Output& output) {
  answers.sort(store, output.threads);
  const CsvTable table(store, goal, answers);
  output.write(table.header());
  const auto list = [&](std::size_t begin, std::size_t end, std::string& text) {
    for (std::size_t index = begin; index < end; ++index) {
      table.append_row(text, index);
    }
  };
  write_in_order(answers.size(), list, output);
}

}  // namespace udl
