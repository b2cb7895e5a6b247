#include "props/src/reference/ground_model.hpp"

#include <algorithm>
#include <stdexcept>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::props {
namespace {

/// Extends the assignment so that the arguments have these values, if it can.
bool match(std::span<const Term> arguments, std::span<const Symbol> values,
           Assignment& assignment) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::optional<Symbol> known = value_of(arguments[i], assignment);
    if (!known) {
      assignment.emplace_back(arguments[i], values[i]);
    } else if (*known != values[i]) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::optional<Symbol> value_of(Term leaf, const Assignment& assignment) {
  if (is_constant(leaf)) {
    return symbol_of(leaf);
  }
  const auto entry = std::find_if(assignment.rbegin(), assignment.rend(),
                                  [&](const auto& binding) { return binding.first == leaf; });
  return entry == assignment.rend() ? std::nullopt : std::optional(entry->second);
}

bool is_consistent(Store& store, std::span<const Term> updates) {
  return std::none_of(updates.begin(), updates.end(), [&](Term update) {
    return store.kind(update) == Kind::Insert &&
           std::binary_search(updates.begin(), updates.end(),
                              store.deletion(store.predicate(update), store.children(update)));
  });
}

/// The instances of one body, found by backtracking.
struct GroundModel::Search {
  const Body& body;
  std::span<const Term> outputs;
  std::vector<Term> variables;
  std::vector<Term> tests;
  /// The body's atoms, those that are already joined first.
  std::vector<Term> atoms;
  Assignment assignment{};
  /// The answer that each joined atom takes.
  std::vector<const GroundAnswer*> premises{};
  GroundAnswers found{};
};

GroundModel::GroundModel(Store& store, std::vector<Symbol> domain, const Limits& limits)
    : store_(&store), domain_(std::move(domain)), limits_(&limits) {}

void GroundModel::add_facts(Symbol predicate, const Rows& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    add(predicate, {{rows[i].begin(), rows[i].end()}, {}});
  }
}

void GroundModel::add(Symbol predicate, GroundAnswer answer) {
  Relation& relation = relations_[predicate];
  const auto [stored, is_new] = relation.answers.insert(std::move(answer));
  if (is_new) {
    relation.all.push_back(&*stored);
    for (std::size_t column = 0; column < stored->values.size(); ++column) {
      relation.having[{column, stored->values[column]}].push_back(&*stored);
    }
  }
}

void GroundModel::close(std::span<const Rule> rules) {
  // How many answers each rule's atoms had when it was last applied: no more, nothing new.
  std::vector<std::optional<std::size_t>> seen(rules.size());
  for (bool applied = true; applied;) {
    applied = false;
    for (std::size_t i = 0; i < rules.size(); ++i) {
      std::size_t premises = 0;
      for (const Term atom : rules[i].body.atoms) {
        premises += answers_of(store_->predicate(atom)).size();
      }
      if (std::exchange(seen[i], premises) == premises) {
        continue;
      }
      applied = true;
      GroundAnswers found = solve(rules[i].body, store_->children(rules[i].head));
      while (!found.empty()) {
        add(store_->predicate(rules[i].head), std::move(found.extract(found.begin()).value()));
      }
    }
  }
}

GroundAnswers GroundModel::solve(const Body& body, std::span<const Term> outputs) {
  std::vector<Term> parts = parts_of(body);
  parts.insert(parts.end(), outputs.begin(), outputs.end());
  Search search{body, outputs, free_variables(*store_, parts), store_->conjuncts(body.test),
                body.atoms};
  join(search, 0);
  return std::move(search.found);
}

/// Gives each positive atom an answer, first the atom with the fewest to choose from.
void GroundModel::join(Search& search, std::size_t joined) {
  if (joined == search.atoms.size()) {
    complete(search);
    return;
  }
  const auto next = search.atoms.begin() + static_cast<std::ptrdiff_t>(joined);
  std::iter_swap(next, std::min_element(next, search.atoms.end(), [&](Term left, Term right) {
                   return candidates(left, search.assignment).size() <
                          candidates(right, search.assignment).size();
                 }));
  const std::size_t assigned = search.assignment.size();
  for (const GroundAnswer* answer : candidates(*next, search.assignment)) {
    step();
    if (match(store_->children(*next), answer->values, search.assignment)) {
      search.premises.push_back(answer);
      join(search, joined + 1);
      search.premises.pop_back();
    }
    search.assignment.resize(assigned);
  }
}

/// Gives each remaining variable the value that an equality demands, or else every value.
void GroundModel::complete(Search& search) {
  const auto try_value = [&](Term variable, Symbol value) {
    step();
    search.assignment.emplace_back(variable, value);
    complete(search);
    search.assignment.pop_back();
  };
  for (const Term test : search.tests) {
    if (store_->kind(test) == Kind::Equal) {
      const std::span<const Term> sides = store_->children(test);
      const std::optional<Symbol> left = value_of(sides[0], search.assignment);
      const std::optional<Symbol> right = value_of(sides[1], search.assignment);
      if (left.has_value() != right.has_value()) {
        try_value(sides[left ? 1 : 0], left ? *left : *right);
        return;
      }
    }
  }
  for (const Term variable : search.variables) {
    if (!value_of(variable, search.assignment)) {
      for (const Symbol value : domain_) {
        try_value(variable, value);
      }
      return;
    }
  }
  if (holds(search.body.test, search.assignment)) {
    yield(search);
  }
}

void GroundModel::yield(Search& search) {
  GroundAnswer answer;
  for (const Term update : search.body.updates) {
    std::vector<Term> arguments;
    for (const Term argument : store_->children(update)) {
      arguments.push_back(as_constant(value_of(argument, search.assignment).value()));
    }
    answer.updates.push_back(store_->with_children(update, arguments));
  }
  for (const GroundAnswer* premise : search.premises) {
    answer.updates.insert(answer.updates.end(), premise->updates.begin(), premise->updates.end());
  }
  std::sort(answer.updates.begin(), answer.updates.end());
  answer.updates.erase(std::unique(answer.updates.begin(), answer.updates.end()),
                       answer.updates.end());
  if (!is_consistent(*store_, answer.updates)) {
    has_dropped_instances_ = true;
    return;
  }
  answer.values.reserve(search.outputs.size());
  for (const Term output : search.outputs) {
    answer.values.push_back(value_of(output, search.assignment).value());
  }
  search.found.insert(std::move(answer));
}

bool GroundModel::holds(Term formula, Assignment& assignment) {
  const std::span<const Term> children = store_->children(formula);
  const auto child_holds = [&](Term child) { return holds(child, assignment); };
  switch (store_->kind(formula)) {
    case Kind::Equal:
      return value_of(children[0], assignment).value() == value_of(children[1], assignment).value();
    case Kind::Atom: {
      const auto answers = candidates(formula, assignment);
      return std::any_of(answers.begin(), answers.end(), [&](const GroundAnswer* answer) {
        return match(children, answer->values, assignment);
      });
    }
    case Kind::Not:
      return !child_holds(children[0]);
    case Kind::And:
      return std::all_of(children.begin(), children.end(), child_holds);
    case Kind::Or:
      return std::any_of(children.begin(), children.end(), child_holds);
    case Kind::Exists:
      return is_witnessed(children[0], children[1], true, assignment);
    case Kind::Forall:
      return !is_witnessed(children[0], children[1], false, assignment);
    default:
      throw std::invalid_argument("a test holds formulas only");
  }
}

/// Whether some value of the variable gives the body the wanted truth value.
bool GroundModel::is_witnessed(Term variable, Term body, bool wanted, Assignment& assignment) {
  return std::any_of(domain_.begin(), domain_.end(), [&](Symbol value) {
    step();
    assignment.emplace_back(variable, value);
    const bool truth_value = holds(body, assignment);
    assignment.pop_back();
    return truth_value == wanted;
  });
}

std::span<const GroundAnswer* const> GroundModel::answers_of(Symbol predicate) {
  return relations_[predicate].all;
}

std::span<const GroundAnswer* const> GroundModel::candidates(Term atom,
                                                             const Assignment& assignment) {
  const Relation& relation = relations_[store_->predicate(atom)];
  const std::span<const Term> arguments = store_->children(atom);
  std::span<const GroundAnswer* const> fewest = relation.all;
  for (std::size_t column = 0; column < arguments.size(); ++column) {
    if (const std::optional<Symbol> value = value_of(arguments[column], assignment)) {
      const auto having = relation.having.find({column, *value});
      if (having == relation.having.end()) {
        return {};
      }
      if (having->second.size() < fewest.size()) {
        fewest = having->second;
      }
    }
  }
  return fewest;
}

void GroundModel::step() {
  constexpr std::string_view work = "the reference evaluator";
  limits_->check_rows(++steps_, work);
  if (steps_ % 4096 == 0) {
    limits_->check_time(work);
  }
}

}  // namespace udl::props
