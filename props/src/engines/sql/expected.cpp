// Worked out from the expected answers alone, and with no SQL.
#include "props/src/engines/sql/expected.hpp"

#include <set>

#include "kernel/internal/terms.hpp"

namespace udl::engines {
namespace {

std::string printed_row(const Store& store, std::string start, std::span<const Term> constants) {
  for (const Term constant : constants) {
    start.append("|").append(store.text(symbol_of(constant)));
  }
  return start + "\n";
}

}  // namespace

Lines expected_output(const Request& request) {
  Store& store = request.store;
  std::set<std::vector<Symbol>> answers;
  std::set<Term> inserted;
  std::set<Term> deleted;
  for (const auto& [values, updates] : request.expected->answers) {
    answers.insert(values);
    for (const Term update : updates) {
      (store.kind(update) == Kind::Insert ? inserted : deleted).insert(updated_atom(store, update));
    }
  }
  std::string text;
  if (request.expected->status == props::Status::Commit) {
    text = "commit\n";
    for (const auto& values : answers) {
      text += printed_row(store, "answer", as_constants(values));
    }
  } else {
    std::set<Symbol> reported;
    for (const Term fact : inserted) {
      if (deleted.contains(fact) && reported.insert(store.predicate(fact)).second) {
        text.append("abort|conflict|").append(store.text(store.predicate(fact))).append("\n");
      }
    }
  }
  for (const Term fact :
       facts_of(store, state_after(store, request.program.facts, *request.expected))) {
    const std::string name(store.text(store.predicate(fact)));
    text += printed_row(store, "state|" + name, store.children(fact));
  }
  return lines_of(text);
}

}  // namespace udl::engines
