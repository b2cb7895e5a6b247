#include "props/src/oracle/translation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>

#include "kernel/internal/terms.hpp"

namespace udl::props::oracle {
namespace {

/// The integer that is printed as this text.
std::optional<std::int64_t> spelled_integer(std::string_view text) {
  const std::int64_t value = std::strtoll(std::string(text).c_str(), nullptr, 10);
  return std::to_string(value) == text ? std::optional(value) : std::nullopt;
}

}  // namespace

Translation::Translation(z3::context& context, Store& store, Domain domain,
                         std::vector<Term> elements, bool has_sets, const Limits& limits)
    : context_(&context),
      sort_(has_sets ? context.int_sort() : context.uninterpreted_sort("constant")),
      store_(&store),
      domain_(domain),
      limits_(&limits),
      elements_(std::move(elements)) {
  for (const Term constant : elements_) {
    element(constant);
  }
}

z3::expr Translation::translate(Term formula) {
  for (const Term variable : store_->free_variables(formula)) {
    value_of_leaf_[variable] = add_value(Role::Free, variable);
  }
  const z3::expr translated = this->formula(formula);
  return translated && domain_axioms();
}

Translation::Value Translation::add_value(Role role, Term term) {
  const z3::symbol name = context_->int_symbol(static_cast<int>(values_.size()));
  z3::expr expression = context_->constant(name, sort_);
  if (sort_.is_int() && role == Role::Element) {
    const auto integer = spelled_integer(store_->text(symbol_of(term)));
    expression = integer ? context_->int_val(*integer)
                         : context_->int_val(fmt::format("1{:020}", values_.size()).c_str());
  }
  values_.push_back({expression, role, term});
  return values_.size() - 1;
}

Translation::Value Translation::element(Term constant) {
  if (!value_of_leaf_.contains(constant)) {
    value_of_leaf_[constant] = add_value(Role::Element, constant);
  }
  return value_of_leaf_[constant];
}

Translation::Value Translation::unnamed(std::size_t index) {
  while (unnamed_.size() <= index) {
    const Term placeholder = store_->variable(fmt::format("_{}", unnamed_.size() + 1));
    unnamed_.push_back(add_value(Role::Unnamed, placeholder));
  }
  return unnamed_[index];
}

Translation::Value Translation::value_of(Term leaf) const {
  const auto binding = std::find_if(scope_.rbegin(), scope_.rend(),
                                    [&](const auto& entry) { return entry.first == leaf; });
  return binding == scope_.rend() ? value_of_leaf_.at(leaf) : binding->second;
}

z3::expr Translation::formula(Term term) {
  if (++size_ % 4096 == 0) {
    limits_->check_time("the formula for Z3");
    // Quantifiers are multiplied out here, so a result within the limit may well exceed it.
    limits_->check_size(size_ / 4, "the formula for Z3");
  }
  switch (store_->kind(term)) {
    case Kind::Equal:
      return equality(term);
    case Kind::In:
      return membership(term);
    case Kind::Atom:
      return atom(term);
    case Kind::Not:
      return !formula(store_->children(term)[0]);
    case Kind::And:
    case Kind::Or:
    case Kind::Exists:
    case Kind::Forall:
      return compound(term);
    default:
      throw std::invalid_argument("the oracle takes formulas only");
  }
}

z3::expr Translation::compound(Term term) {
  std::pair<Term, std::vector<std::pair<Term, Value>>> key{term, {}};
  for (const auto& [variable, outer] : scope_) {
    if (store_->occurs_free(variable, term)) {
      key.second.emplace_back(variable, value_of(variable));
    }
  }
  if (const auto known = translated_.find(key); known != translated_.end()) {
    return known->second;
  }
  const Kind kind = store_->kind(term);
  if (is_quantifier(kind)) {
    return translated_.emplace(std::move(key), quantified(term)).first->second;
  }
  z3::expr_vector parts(*context_);
  for (const Term child : store_->children(term)) {
    parts.push_back(formula(child));
  }
  const z3::expr joined = kind == Kind::And ? z3::mk_and(parts) : z3::mk_or(parts);
  return translated_.emplace(std::move(key), joined).first->second;
}

z3::expr Translation::equality(Term term) {
  const Value left = value_of(store_->children(term)[0]);
  const Value right = value_of(store_->children(term)[1]);
  // An unnamed value is new by construction, and elements are distinct.
  const auto both = [&](Role role) {
    return values_[left].role == role && values_[right].role == role;
  };
  if (both(Role::Element) || values_[left].role == Role::Unnamed ||
      values_[right].role == Role::Unnamed) {
    return context_->bool_val(left == right);
  }
  return values_[left].expression == values_[right].expression;
}

z3::expr Translation::membership(Term term) {
  const Described& value = values_[value_of(store_->children(term)[0])];
  if (value.role == Role::Unnamed) {
    return context_->bool_val(false);
  }
  const Term set = store_->children(term)[1];
  z3::expr_vector choices(*context_);
  for (const auto [low, high] : store_->ranges(set)) {
    choices.push_back(context_->int_val(low) <= value.expression &&
                      value.expression <= context_->int_val(high));
  }
  for (const Term constant : store_->non_integers(set)) {
    choices.push_back(value.expression == values_[value_of(constant)].expression);
  }
  return z3::mk_or(choices);
}

z3::expr Translation::atom(Term term) {
  // Unnamed values are renumbered as they occur, which is what makes them all alike.
  std::map<Value, Value> renumbered;
  std::vector<Value> arguments;
  z3::expr_vector expressions(*context_);
  z3::sort_vector sorts(*context_);
  for (const Term leaf : store_->children(term)) {
    Value value = value_of(leaf);
    if (values_[value].role == Role::Unnamed) {
      if (!renumbered.contains(value)) {
        renumbered.emplace(value, unnamed(renumbered.size()));
      }
      value = renumbered.at(value);
    }
    arguments.push_back(value);
    expressions.push_back(values_[value].expression);
    sorts.push_back(sort_);
  }
  const Symbol predicate = store_->predicate(term);
  const std::string name = fmt::format("p{}", index_of(predicate));
  z3::expr applied = context_->function(name.c_str(), sorts, context_->bool_sort())(expressions);
  atoms_.push_back({predicate, std::move(arguments), applied});
  return applied;
}

z3::expr Translation::quantified(Term term) {
  const bool exists = store_->kind(term) == Kind::Exists;
  if (domain_ == Domain::AtLeast) {
    const Value bound = add_value(Role::Bound, store_->children(term)[0]);
    const z3::expr body = instance(term, bound);
    const z3::expr& variable = values_[bound].expression;
    return exists ? z3::exists(variable, body) : z3::forall(variable, body);
  }
  z3::expr_vector instances(*context_);
  for (const Value value : range(term)) {
    instances.push_back(instance(term, value));
  }
  return exists ? z3::mk_or(instances) : z3::mk_and(instances);
}

z3::expr Translation::instance(Term quantified, Value value) {
  scope_.emplace_back(store_->children(quantified)[0], value);
  z3::expr body = formula(store_->children(quantified)[1]);
  scope_.pop_back();
  return body;
}

std::vector<Translation::Value> Translation::range(Term quantified) {
  std::vector<Value> values;
  for (const Term constant :
       domain_ == Domain::Unbounded ? subterms(*store_, quantified, Kind::Constant) : elements_) {
    values.push_back(value_of(constant));
  }
  if (domain_ == Domain::Listed) {
    return values;
  }
  const auto is_listed = [&](Value value) {
    return std::find(values.begin(), values.end(), value) != values.end();
  };
  for (const Term integer : sort_.is_int() ? telling_integers(quantified) : std::vector<Term>()) {
    if (const Value value = element(integer); !is_listed(value)) {
      values.push_back(value);
    }
  }
  for (const Term variable : store_->free_variables(quantified)) {
    const Value value = value_of(variable);
    if (!is_listed(value) &&
        (domain_ == Domain::Unbounded || values_[value].role == Role::Unnamed)) {
      values.push_back(value);
    }
  }
  std::size_t index = 0;
  while (is_listed(unnamed(index))) {
    ++index;
  }
  values.push_back(unnamed(index));
  return values;
}

/// The formula treats all integers alike from one start up to the next. One of each such stretch
/// will do, and one more for each free variable that the bound one may have to differ from.
std::vector<Term> Translation::telling_integers(Term quantified) {
  constexpr std::int64_t greatest = std::numeric_limits<std::int64_t>::max();
  const Term bound = store_->children(quantified)[0];
  std::vector<Term> tests = subterms(*store_, quantified, Kind::Equal);
  const bool is_linked = std::ranges::any_of(tests, [&](Term equation) {
    const auto sides = store_->children(equation);
    return is_variable(sides[1]) && (sides[0] == bound || sides[1] == bound);
  });
  std::ranges::copy(subterms(*store_, quantified, Kind::In), std::back_inserter(tests));
  std::set<std::int64_t> starts;
  for (const Term test : tests) {
    const auto sides = store_->children(test);
    if (is_variable(sides[1]) || (!is_linked && sides[0] != bound)) {
      continue;
    }
    for (const auto [low, high] :
         store_->ranges(is_constant(sides[1]) ? store_->set({sides[1]}) : sides[1])) {
      starts.insert({low, high == greatest ? high : high + 1});
    }
  }
  const auto more = is_linked ? std::ssize(store_->free_variables(quantified)) : 0;
  std::vector<Term> integers;
  for (const std::int64_t start : starts) {
    for (std::int64_t step = 0; step <= more && start <= greatest - step; ++step) {
      integers.push_back(store_->constant(std::to_string(start + step)));
    }
  }
  return integers;
}

z3::expr Translation::domain_axioms() {
  z3::expr_vector axioms(*context_);
  z3::expr_vector distinct(*context_);
  for (const Described& value : values_) {
    if (value.role == Role::Element || value.role == Role::Unnamed) {
      distinct.push_back(value.expression);
    }
    if (value.role == Role::Free && (domain_ == Domain::Listed || domain_ == Domain::Uniform)) {
      z3::expr_vector choices(*context_);
      for (Value listed = 0; listed < elements_.size(); ++listed) {
        choices.push_back(value.expression == values_[listed].expression);
      }
      axioms.push_back(z3::mk_or(choices));
    }
  }
  if (distinct.size() > 1 && !sort_.is_int()) {
    axioms.push_back(z3::distinct(distinct));
  }
  return z3::mk_and(axioms);
}

Model Translation::read(const z3::model& model, const std::vector<Term>& spare) {
  // Z3's own values, by id, which lasts while they are kept. A free variable that Z3 left open may
  // get any one of them.
  std::map<unsigned, Term> constant_of;
  std::vector<z3::expr> evaluated;
  std::vector<Term> names;
  std::vector<Term> equalities;
  auto next_spare = spare.begin();
  for (const Described& value : values_) {
    Term name = value.term;
    if (value.role != Role::Unnamed) {
      const z3::expr& found = evaluated.emplace_back(model.eval(value.expression, true));
      const auto [known, is_new] = constant_of.emplace(found.id(), name);
      if (value.role == Role::Free) {
        if (std::int64_t integer = 0; sort_.is_int() && found.is_numeral_i64(integer)) {
          known->second = store_->constant(std::to_string(integer));
        } else if (is_new) {
          known->second = *next_spare++;
        }
        name = known->second;
        equalities.push_back(store_->equal(value.term, name));
      }
    }
    names.push_back(name);
  }
  Model result{store_->conjunction(equalities), {}, {}};
  for (const Instance& instance : atoms_) {
    if (model.eval(instance.expression, true).is_true()) {
      std::vector<Term> arguments;
      for (const Value argument : instance.arguments) {
        arguments.push_back(names[argument]);
      }
      result.atoms.push_back(store_->atom(instance.predicate, arguments));
      if (!is_ground(*store_, result.atoms.back())) {
        result.exceptions = elements_;
      }
    }
  }
  sort_unique(*store_, result.atoms);
  return result;
}

}  // namespace udl::props::oracle
