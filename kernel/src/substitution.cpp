#include "kernel/internal/substitution.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <string>

#include "kernel/internal/terms.hpp"

namespace udl {
namespace {

class Substituter {
 public:
  Substituter(Store& store, const Substitution& substitution)
      : store_(store), substitution_(substitution) {}

  Term apply(Term term) {
    if (is_leaf(term)) {
      const auto pair = std::ranges::find(substitution_, term, &Substitution::value_type::first);
      return pair == substitution_.end() ? term : pair->second;
    }
    const Kind kind = store_.kind(term);
    if (kind != Kind::And && kind != Kind::Or && !is_quantifier(kind)) {
      return apply_to_children(term);
    }
    if (const auto known = done_.find(term); known != done_.end()) {
      return known->second;
    }
    const Term result = is_quantifier(kind) ? apply_under_binder(term) : apply_to_children(term);
    done_.emplace(term, result);
    return result;
  }

 private:
  Term apply_to_children(Term term) {
    const auto old = store_.children(term);
    std::vector<Term> children(old.size());
    std::ranges::transform(old, children.begin(), [this](Term child) { return apply(child); });
    return std::ranges::equal(old, children) ? term : store_.with_children(term, children);
  }

  Term apply_under_binder(Term term) {
    Term bound = store_.children(term)[0];
    const Term body = store_.children(term)[1];
    Substitution inner = substitution_;
    std::erase_if(inner, [&](const auto& pair) { return !store_.occurs_free(pair.first, term); });
    if (inner.empty()) {
      return term;
    }
    const auto is_brought_in = [&](Term variable) {
      return std::ranges::count(inner, variable, &Substitution::value_type::second) > 0;
    };
    if (is_brought_in(bound)) {
      const Term renamed = fresh_variable(store_, bound, [&](Term candidate) {
        return is_brought_in(candidate) || store_.occurs_free(candidate, body);
      });
      inner.emplace_back(bound, renamed);
      bound = renamed;
    }
    const std::vector<Term> children{bound, Substituter(store_, inner).apply(body)};
    return store_.with_children(term, children);
  }

  Store& store_;
  const Substitution& substitution_;
  boost::unordered_flat_map<Term, Term> done_;
};

}  // namespace

Term substitute(Store& store, Term term, const Substitution& substitution) {
  return substitution.empty() ? term : Substituter(store, substitution).apply(term);
}

Body substitute(Store& store, const Body& body, const Substitution& substitution) {
  Substituter substituter(store, substitution);
  Body result = body;
  for (Term& atom : result.atoms) {
    atom = substituter.apply(atom);
  }
  for (Term& update : result.updates) {
    update = substituter.apply(update);
  }
  result.test = substituter.apply(result.test);
  return result;
}

Term fresh_variable(Store& store, Term like, const std::function<bool(Term)>& is_taken) {
  const std::string_view name = store.text(symbol_of(like));
  const std::string stem(name.substr(0, name.find_last_not_of("0123456789") + 1));
  Term candidate = like;
  for (std::size_t number = 1; is_taken(candidate); ++number) {
    candidate = store.variable(stem + std::to_string(number));
  }
  return candidate;
}

Term fresh_variable(Store& store, Term like, std::span<const Term> taken) {
  return fresh_variable(store, like, [taken](Term candidate) {
    return std::ranges::find(taken, candidate) != taken.end();
  });
}

}  // namespace udl
