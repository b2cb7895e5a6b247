#include "kernel/internal/terms.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>

namespace udl {
namespace {

using TermSet = boost::unordered_flat_set<Term>;

/// Whether its children are variables and constants, so that a second visit costs nothing much.
bool is_flat(Kind kind) { return kind <= Kind::Atom; }

void collect_subterms(const Store& store, Term term, Kind wanted, TermSet& seen,
                      std::vector<Term>& found) {
  const Kind kind = store.kind(term);
  if ((kind == wanted || !is_flat(kind)) && !seen.insert(term).second) {
    return;
  }
  if (kind == wanted) {
    found.push_back(term);
  }
  if (kind == Kind::Range && wanted == Kind::Constant) {
    return;
  }
  for (const Term child : store.children(term)) {
    collect_subterms(store, child, wanted, seen, found);
  }
}

class FreeVariables {
 public:
  explicit FreeVariables(const Store& store) : store_(store) {}

  std::vector<Term> of(std::span<const Term> terms) {
    TermSet seen;
    std::vector<Term> found;
    for (const Term term : terms) {
      collect(term, seen, found);
    }
    return found;
  }

 private:
  void collect(Term term, TermSet& seen, std::vector<Term>& found) {
    const Kind kind = store_.kind(term);
    if ((kind == Kind::Variable || !is_flat(kind)) && !seen.insert(term).second) {
      return;
    }
    if (kind == Kind::Variable) {
      found.push_back(term);
    } else if (is_quantifier(kind)) {
      for (const Term variable : of_quantified(term)) {
        collect(variable, seen, found);
      }
    } else {
      for (const Term child : store_.children(term)) {
        collect(child, seen, found);
      }
    }
  }

  /// Valid until the next call.
  const std::vector<Term>& of_quantified(Term term) {
    if (const auto known = quantified_.find(term); known != quantified_.end()) {
      return known->second;
    }
    const auto children = store_.children(term);
    std::vector<Term> variables = of(children.subspan(1));
    std::erase(variables, children[0]);
    return quantified_[term] = std::move(variables);
  }

  const Store& store_;
  boost::unordered_flat_map<Term, std::vector<Term>> quantified_;
};

}  // namespace

bool is_comparison(const Store& store, Term formula) {
  const Term core = store.kind(formula) == Kind::Not ? store.children(formula)[0] : formula;
  return store.kind(core) == Kind::Equal;
}

bool is_ground(const Store& store, Term atom) {
  return std::ranges::none_of(store.children(atom), is_variable);
}

std::vector<Term> subterms(const Store& store, std::span<const Term> terms, Kind kind) {
  TermSet seen;
  std::vector<Term> found;
  for (const Term term : terms) {
    collect_subterms(store, term, kind, seen, found);
  }
  return found;
}

std::vector<Term> subterms(const Store& store, Term term, Kind kind) {
  return subterms(store, std::span(&term, 1), kind);
}

std::vector<Term> free_variables(const Store& store, std::span<const Term> terms) {
  return FreeVariables(store).of(terms);
}

Term opposite(Store& store, Term formula) {
  if (formula == truth || formula == falsity) {
    return formula == truth ? falsity : truth;
  }
  return store.kind(formula) == Kind::Not ? store.children(formula)[0] : store.negation(formula);
}

Term exists_all(Store& store, std::span<const Term> variables, Term body) {
  for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable) {
    body = store.exists(*variable, body);
  }
  return body;
}

Term updated_atom(Store& store, Term update) {
  return store.atom(store.predicate(update), store.children(update));
}

std::vector<Term> as_constants(std::span<const Symbol> row) {
  std::vector<Term> constants(row.size());
  std::ranges::transform(row, constants.begin(), as_constant);
  return constants;
}

void sort_unique(const Store& store, std::vector<Term>& terms) {
  std::ranges::sort(terms, [&](Term left, Term right) { return store.less(left, right); });
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
}

}  // namespace udl
