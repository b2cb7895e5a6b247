#include "solver/src/explanation/folding.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "kernel/internal/terms.hpp"

namespace udl::explanation {
namespace {

class Folder {
 public:
  Folder(Store& store, const Rule& rule, Safety& safety, FreshNames& names)
      : store_(store), safety_(safety), names_(names), rule_{rule.head, rule.body} {
    tests_ = store.conjuncts(rule.body.test);
    count_uses({&rule.head, 1}, 1);
    count_uses(rule.body.updates, 1);
    count_uses(rule.body.atoms, 1);
    count_uses(tests_, 1);
  }

  std::vector<Rule> run() && {
    pending_ = free_variables(store_, rule_.body.atoms);
    std::ranges::copy(free_variables(store_, tests_), std::back_inserter(pending_));
    for (std::size_t done = 0; done < pending_.size();) {
      try_to_fold(pending_[done++]);
    }
    rule_.body.test = store_.conjunction(tests_);
    rules_.push_back(std::move(rule_));
    return std::move(rules_);
  }

 private:
  void count_uses(std::span<const Term> items, int change) {
    for (const Term item : items) {
      for (const Term variable : store_.free_variables(item)) {
        uses_[variable] += change;
      }
    }
  }

  /// Whether the atom may have to wait for values from other atoms.
  bool needs_values(Term atom) {
    return unsafe_folds_.contains(atom) ||
           !safety_.is_safe({store_.predicate(atom), Adornment(store_.children(atom).size())});
  }

  /// The items with the variable are folded if one of their atoms has all the variables that they
  /// share with the rest. So the new predicate has no more rows than that atom.
  void try_to_fold(Term variable) {
    const auto has_variable = [&](Term item) { return store_.occurs_free(variable, item); };
    std::vector<Term> atoms;
    std::vector<Term> tests;
    std::ranges::copy_if(rule_.body.atoms, std::back_inserter(atoms), has_variable);
    std::ranges::copy_if(tests_, std::back_inserter(tests), has_variable);
    std::vector<Term> items = atoms;
    items.insert(items.end(), tests.begin(), tests.end());
    if (items.empty() || uses_[variable] > std::ssize(items) ||
        items.size() == rule_.body.atoms.size() + tests_.size()) {
      return;
    }
    count_uses(items, -1);
    std::vector<Term> shared = free_variables(store_, items);
    std::erase_if(shared, [this](Term each) { return uses_[each] == 0; });
    const auto has_shared = [&](Term atom) {
      return std::ranges::all_of(shared, [&](Term each) { return store_.occurs_free(each, atom); });
    };
    const bool is_unsafe =
        std::ranges::any_of(atoms, [this](Term atom) { return needs_values(atom); });
    if (!shared.empty() &&
        (std::ranges::none_of(atoms, has_shared) || (is_unsafe && items.size() > 1))) {
      count_uses(items, 1);
      return;
    }
    const Term head = store_.atom(names_.predicate(), shared);
    rules_.push_back({head, {.atoms = atoms, .test = store_.conjunction(tests)}});
    if (is_unsafe) {
      unsafe_folds_.insert(head);
    }
    std::erase_if(rule_.body.atoms, has_variable);
    std::erase_if(tests_, has_variable);
    rule_.body.atoms.push_back(head);
    count_uses({&head, 1}, 1);
    pending_.insert(pending_.end(), shared.begin(), shared.end());
  }

  Store& store_;
  Safety& safety_;
  FreshNames& names_;
  Rule rule_;
  std::vector<Term> tests_;
  /// For each variable, how many parts of the rule have it.
  std::map<Term, int> uses_;
  std::vector<Term> pending_;
  std::set<Term> unsafe_folds_;
  std::vector<Rule> rules_;
};

}  // namespace

std::vector<Rule> fold_unused_variables(Store& store, const Rule& rule, Safety& safety,
                                        FreshNames& names) {
  return Folder(store, rule, safety, names).run();
}

}  // namespace udl::explanation
