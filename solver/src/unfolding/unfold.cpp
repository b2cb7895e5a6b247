// Heads are unified first, call by call, and a body is only written out once they all agree.
#include "solver/src/unfolding/unfold.hpp"

#include <utility>

#include "solver/src/clauses/unifier.hpp"

namespace udl::unfolding {
namespace {

using clauses::Unifier;

class Unfolder {
 public:
  Unfolder(const Store& store, const Clause& rule, std::span<const Callees* const> callees,
           Budget& budget, const std::function<void(Clause)>& emit)
      : store_(store), rule_(rule), callees_(callees), budget_(budget), emit_(emit) {
    for (const Literal& literal : rule.body) {
      if (literal.role() == Role::Call) {
        calls_.push_back(&literal);
      }
    }
  }

  void choose(const Unifier& so_far) {
    const std::size_t index = chosen_.size();
    if (index == calls_.size()) {
      if (std::optional<Clause> clause = so_far.apply(store_, written_out())) {
        emit_(std::move(*clause));
      }
      return;
    }
    for (const Clause* callee : *callees_[index]) {
      budget_.spend(8 + so_far.size());
      Unifier unifier = so_far;
      if (unifier.unify_head(calls_[index]->arguments, *callee)) {
        chosen_.push_back(callee);
        choose(unifier);
        chosen_.pop_back();
      }
    }
  }

 private:
  Clause written_out() {
    std::size_t size = rule_.size() - calls_.size();
    for (const Clause* callee : chosen_) {
      size += callee->body.size();
    }
    budget_.check_rule_size(size);
    budget_.spend(size * (size + 16));
    Clause clause{rule_.predicate, rule_.head, {}, rule_.names};
    clause.body.reserve(size);
    auto callee = chosen_.begin();
    for (const Literal& literal : rule_.body) {
      if (literal.role() == Role::Call) {
        append_body(clause, **callee++);
      } else {
        clause.body.push_back(literal);
      }
    }
    return clause;
  }

  const Store& store_;
  const Clause& rule_;
  std::span<const Callees* const> callees_;
  Budget& budget_;
  const std::function<void(Clause)>& emit_;
  std::vector<const Literal*> calls_;
  std::vector<const Clause*> chosen_;
};

}  // namespace

Callees callees_in(const Clauses& clauses) {
  Callees callees;
  for (const Clause& clause : clauses) {
    callees.push_back(&clause);
  }
  return callees;
}

std::vector<Symbol> called_by(const Clause& clause) {
  std::vector<Symbol> predicates;
  for (const Literal& literal : clause.body) {
    if (literal.role() == Role::Call) {
      predicates.push_back(literal.predicate());
    }
  }
  return predicates;
}

void unfold(const Store& store, const Clause& rule, std::span<const Callees* const> callees,
            Budget& budget, const std::function<void(Clause)>& emit) {
  budget.check_rule_size(rule.size());
  for (const Callees* choices : callees) {
    if (choices->empty()) {
      return;
    }
  }
  Unifier unifier;
  unifier.add_variables(rule.names.size());
  Unfolder(store, rule, callees, budget, emit).choose(unifier);
}

}  // namespace udl::unfolding
