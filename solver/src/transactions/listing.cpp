#include "udl/solver/listing.hpp"

#include <algorithm>
#include <vector>

#include "kernel/internal/print.hpp"
#include "kernel/internal/row_order.hpp"
#include "kernel/internal/spelling.hpp"
#include "solver/src/threads/sorting.hpp"
#include "solver/src/threads/write_in_order.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

/// Calls `visit(index, literals, updates)` for the answers from `begin` up to `end`.
void for_each_answer(const Store& store, const Answers& answers, std::size_t begin, std::size_t end,
                     const auto& visit) {
  const Rows& rows = answers.rows;
  std::vector<std::string> literals;
  std::vector<std::size_t> value_starts;
  for (const Term variable : answers.variables) {
    literals.emplace_back(store.text(symbol_of(variable))).append(" = ");
    value_starts.push_back(literals.back().size());
  }
  for (std::size_t row = begin; row < std::min(end, rows.size()); ++row) {
    for (std::size_t column = 0; column < literals.size(); ++column) {
      // Sorted rows mostly start as the one before.
      if (row == begin || rows[row][column] != rows[row - 1][column]) {
        literals[column].erase(value_starts[column]);
        append_constant(literals[column], store.text(rows[row][column]));
      }
    }
    visit(row, literals, answers.updates_of(row));
  }
  for (std::size_t index = std::max(begin, rows.size()); index < end; ++index) {
    const Answer& answer = answers.constrained[index - rows.size()];
    literals.clear();
    for (const Term literal : store.conjuncts(answer.constraint)) {
      literals.push_back(to_string(store, literal));
    }
    visit(index, literals, answer.updates);
  }
}

}  // namespace

void list_answers(const Store& store, Answers& answers, const AnswerFormat& format,
                  std::string_view separator, const Output& output) {
  answers.sort(store, output.threads, output.limits);
  const auto list = [&](std::size_t begin, std::size_t end, std::string& text) {
    for_each_answer(store, answers, begin, end,
                    [&](std::size_t index, auto& literals, auto updates) {
                      if (index > 0) {
                        text += separator;
                      }
                      format(text, literals, updates);
                    });
  };
  write_in_order(answers.size(), list, output);
}

void list_facts(const Store& store, const Database& facts, const FactFormat& format,
                std::string_view separator, const Output& output) {
  const auto workers = [&](std::size_t rows) {
    return sorting_workers(rows, output.threads, output.limits);
  };
  std::size_t written = 0;
  for (const auto& relation : in_text_order(store, facts, workers)) {
    const auto list = [&](std::size_t begin, std::size_t end, std::string& text) {
      std::string fact;
      for (std::size_t row = begin; row < end; ++row) {
        if (written + row > 0) {
          text += separator;
        }
        fact.clear();
        append_fact(fact, store, relation.first, relation.second[row]);
        format(text, fact);
      }
    };
    write_in_order(relation.second.size(), list, output);
    written += relation.second.size();
  }
}

}  // namespace udl
