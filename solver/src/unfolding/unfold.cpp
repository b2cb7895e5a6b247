// Heads are unified first, call by call, and a body is only written out once they all agree.
#include "solver/src/unfolding/unfold.hpp"

#include <utility>

namespace udl::unfolding {
namespace {

/// Renames a callee's variables apart.
Value shifted(Value value, std::size_t offset) {
  return is_open(value) ? numbered(number_of(value) + offset) : value;
}

class Unfolder {
 public:
  Unfolder(const Store& store, const Clause& rule, std::span<const Callees* const> callees,
           Effort& effort, const std::function<void(Clause)>& emit)
      : store_(store), rule_(rule), callees_(callees), effort_(effort), emit_(emit) {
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
      effort_.spend(8 + so_far.size());
      Unifier unifier = so_far;
      unifier.add_variables(callee->names.size());
      bool unified = true;
      for (std::size_t i = 0; unified && i < callee->head.size(); ++i) {
        unified =
            unifier.unify(calls_[index]->arguments[i], shifted(callee->head[i], so_far.size()));
      }
      if (unified) {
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
    effort_.check_rule_size(size);
    effort_.spend(size * (size + 16));
    Clause clause{rule_.predicate, rule_.head, {}, rule_.names};
    clause.body.reserve(size);
    auto callee = chosen_.begin();
    for (const Literal& literal : rule_.body) {
      if (literal.role() == Role::Call) {
        append(clause, **callee++);
      } else {
        clause.body.push_back(literal);
      }
    }
    return clause;
  }

  static void append(Clause& clause, const Clause& callee) {
    for (const Literal& literal : callee.body) {
      for (Value& value : clause.body.emplace_back(literal).arguments) {
        value = shifted(value, clause.names.size());
      }
    }
    clause.names.insert(clause.names.end(), callee.names.begin(), callee.names.end());
  }

  const Store& store_;
  const Clause& rule_;
  std::span<const Callees* const> callees_;
  Effort& effort_;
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
            Effort& effort, const std::function<void(Clause)>& emit) {
  effort.check_rule_size(rule.size());
  for (const Callees* choices : callees) {
    if (choices->empty()) {
      return;
    }
  }
  Unifier unifier;
  unifier.add_variables(rule.names.size());
  Unfolder(store, rule, callees, effort, emit).choose(unifier);
}

}  // namespace udl::unfolding
