// Substitution and the tidying that keeps clauses free of literals that say nothing.
#include "solver/src/unfolding/clause.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace udl::unfolding {
namespace {

/// Leaves the pairs that can be equal or not, in order. None if one pair is sure to differ.
std::optional<Values> undecided_pairs(const Values& arguments) {
  boost::container::small_vector<std::pair<Value, Value>, 4> pairs;
  for (std::size_t i = 0; i < arguments.size(); i += 2) {
    if (are_distinct(arguments[i], arguments[i + 1])) {
      return std::nullopt;
    }
    if (arguments[i] != arguments[i + 1]) {
      pairs.emplace_back(std::minmax(arguments[i], arguments[i + 1]));
    }
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  Values result;
  for (const auto& [left, right] : pairs) {
    result.push_back(left);
    result.push_back(right);
  }
  return result;
}

/// Says that `literal` differs from each literal with its predicate and the `opposite` role.
void add_clashes(const Clause& clause, Role opposite, const Literal& literal,
                 std::vector<Literal>& conditions) {
  for (const Literal& other : clause.body) {
    if (other.relation != Relation{opposite, literal.relation.name} ||
        !std::equal(other.arguments.begin(), other.arguments.end(), literal.arguments.begin(),
                    std::not_fn(are_distinct))) {
      continue;
    }
    Values& pairs = conditions.emplace_back(Literal{{Role::Differ}}).arguments;
    for (std::size_t i = 0; i < other.arguments.size(); ++i) {
      pairs.push_back(other.arguments[i]);
      pairs.push_back(literal.arguments[i]);
    }
  }
}

}  // namespace

void substitute(Clause& clause, std::span<const Value> values) {
  for (Value& value : clause.head) {
    value = image_of(value, values);
  }
  for (Literal& literal : clause.body) {
    for (Value& value : literal.arguments) {
      value = image_of(value, values);
    }
  }
}

void drop_unused_variables(Clause& clause) {
  constexpr Value unused = unnamed(0);
  std::vector<Value> numbers(clause.names.size(), unused);
  const auto mark = [&](const Values& values) {
    for (const Value value : values) {
      if (is_open(value)) {
        numbers[number_of(value)] = value;
      }
    }
  };
  mark(clause.head);
  for (const Literal& literal : clause.body) {
    mark(literal.arguments);
  }
  std::size_t used = 0;
  for (std::size_t variable = 0; variable < numbers.size(); ++variable) {
    if (numbers[variable] != unused) {
      clause.names[used] = clause.names[variable];
      numbers[variable] = numbered(used++);
    }
  }
  clause.names.resize(used);
  substitute(clause, numbers);
}

bool tidy(Clause& clause) {
  auto kept = clause.body.begin();
  for (Literal& literal : clause.body) {
    if (literal.role() == Role::Differ) {
      std::optional<Values> pairs = undecided_pairs(literal.arguments);
      if (!pairs) {
        continue;
      }
      if (pairs->empty()) {
        return false;
      }
      literal.arguments = std::move(*pairs);
    }
    // A call made twice may bring two different update sets.
    if (literal.role() == Role::Call || std::find(clause.body.begin(), kept, literal) == kept) {
      if (&*kept != &literal) {
        *kept = std::move(literal);
      }
      ++kept;
    }
  }
  clause.body.erase(kept, clause.body.end());
  drop_unused_variables(clause);
  return true;
}

std::vector<Literal> conditions_of(const Clause& clause) {
  std::vector<Literal> conditions;
  for (const Literal& literal : clause.body) {
    if (literal.role() == Role::Differ) {
      conditions.push_back(literal);
    } else if (literal.role() == Role::Delete) {
      add_clashes(clause, Role::Insert, literal, conditions);
    } else if (literal.role() == Role::Negated) {
      add_clashes(clause, Role::Atom, literal, conditions);
    }
  }
  return conditions;
}

std::optional<Clause> as_test(Clause clause) {
  std::vector<Literal> sol;
  for (const Literal& literal : clause.body) {
    if (literal.role() == Role::Delete) {
      add_clashes(clause, Role::Insert, literal, sol);
    }
  }
  std::erase_if(clause.body, [](const Literal& literal) { return is_update(literal.role()); });
  clause.body.insert(clause.body.end(), sol.begin(), sol.end());
  return tidy(clause) ? std::optional(std::move(clause)) : std::nullopt;
}

void Unifier::add_variables(std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    parents_.push_back(numbered(parents_.size()));
  }
}

Value Unifier::find(Value value) const {
  while (is_open(value) && parents_[number_of(value)] != value) {
    value = parents_[number_of(value)];
  }
  return value;
}

bool Unifier::unify(Value left, Value right) {
  const Value low = std::min(find(left), find(right));
  const Value high = std::max(find(left), find(right));
  if (!is_open(low)) {
    return low == high;
  }
  if (is_open(high)) {
    parents_[number_of(high)] = low;
  } else {
    parents_[number_of(low)] = high;
  }
  return true;
}

std::optional<Clause> Unifier::apply(const Store& store, Clause clause) const {
  const auto is_blank = [&](Symbol name) { return store.text(name).starts_with('_'); };
  std::vector<Value> roots(size());
  for (std::size_t variable = 0; variable < size(); ++variable) {
    const Value root = roots[variable] = find(numbered(variable));
    if (is_open(root) && root != numbered(variable) && is_blank(clause.names[number_of(root)])) {
      clause.names[number_of(root)] = clause.names[variable];
    }
  }
  substitute(clause, roots);
  return tidy(clause) ? std::optional(std::move(clause)) : std::nullopt;
}

}  // namespace udl::unfolding
