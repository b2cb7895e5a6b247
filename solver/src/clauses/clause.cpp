// Substitution and the tidying that keeps clauses free of literals that say nothing.
#include "solver/src/clauses/clause.hpp"

#include <boost/container_hash/hash.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <functional>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::clauses {
namespace {

struct LiteralHash {
  std::size_t operator()(const Literal& literal) const {
    std::size_t hash = literal.functor.name;
    boost::hash_range(hash, literal.arguments.begin(), literal.arguments.end());
    return hash;
  }
};

/// Leaves the pairs that can be equal or not, in order. None if one pair is sure to differ.
std::optional<Arguments> undecided_pairs(const Arguments& arguments) {
  boost::container::small_vector<std::pair<Term, Term>, 4> pairs;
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
  Arguments result;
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
    if (other.functor != Functor{opposite, literal.functor.name} ||
        !std::equal(other.arguments.begin(), other.arguments.end(), literal.arguments.begin(),
                    std::not_fn(are_distinct))) {
      continue;
    }
    Arguments& pairs = conditions.emplace_back(Literal{{Role::Differ}}).arguments;
    for (std::size_t i = 0; i < other.arguments.size(); ++i) {
      pairs.push_back(other.arguments[i]);
      pairs.push_back(literal.arguments[i]);
    }
  }
}

}  // namespace

void substitute(Clause& clause, std::span<const Term> images) {
  for (Term& argument : clause.head) {
    argument = image_of(argument, images);
  }
  for (Literal& literal : clause.body) {
    for (Term& argument : literal.arguments) {
      argument = image_of(argument, images);
    }
  }
}

void append_body(Clause& clause, const Clause& other) {
  for (const Literal& literal : other.body) {
    for (Term& argument : clause.body.emplace_back(literal).arguments) {
      argument = shifted(argument, clause.names.size());
    }
  }
  clause.names.insert(clause.names.end(), other.names.begin(), other.names.end());
}

void renumber(Clause& clause, const Renumbering& order) {
  std::vector<Symbol> names(order.met().size());
  std::transform(order.met().begin(), order.met().end(), names.begin(),
                 [&](Term variable) { return clause.names[number_of(variable)]; });
  clause.names = std::move(names);
  substitute(clause, order.images());
}

void drop_unused_variables(Clause& clause) {
  Renumbering used(clause.names.size());
  used.meet(clause.head);
  for (const Literal& literal : clause.body) {
    used.meet(literal.arguments);
  }
  if (used.met().size() == clause.names.size()) {
    return;
  }
  Renumbering order(clause.names.size());
  for (std::size_t number = 0; number < clause.names.size(); ++number) {
    if (used.has_met(numbered(number))) {
      order(numbered(number));
    }
  }
  renumber(clause, order);
}

bool tidy(Clause& clause) {
  auto kept = clause.body.begin();
  boost::unordered_flat_set<Literal, LiteralHash> seen;
  const auto is_new = [&](const Literal& literal) {
    return clause.body.size() <= tuning::longest_scanned_clause
               ? std::find(clause.body.begin(), kept, literal) == kept
               : seen.insert(literal).second;
  };
  for (Literal& literal : clause.body) {
    if (literal.role() == Role::Differ) {
      std::optional<Arguments> pairs = undecided_pairs(literal.arguments);
      if (!pairs) {
        continue;
      }
      if (pairs->empty()) {
        return false;
      }
      literal.arguments = std::move(*pairs);
    }
    // A call made twice may bring two different update sets.
    if (literal.role() == Role::Call || is_new(literal)) {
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

}  // namespace udl::clauses
