#include "solver/src/constraints/sets/order.hpp"

#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <limits>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::constraints {
namespace {

/// Counts as a rule each conjunction or disjunction that has a literal.
class Uses {
 public:
  Uses(const Store& store, const Partition& partition) : store_(store), partition_(partition) {}

  void visit(Term formula) {
    if (!seen_.insert(formula).second) {
      return;
    }
    std::vector<Term> literals;
    for (Term operand : is_junction(formula) ? store_.children(formula) : std::span(&formula, 1)) {
      while (store_.kind(operand) == Kind::Not) {
        operand = store_.children(operand)[0];
      }
      if (is_junction(operand)) {
        visit(operand);
      } else {
        literals.push_back(operand);
      }
    }
    rules_ += literals.empty() ? 0U : 1U;
    for (const Term literal : literals) {
      add(literal);
    }
  }

  std::vector<Term> ordered() && {
    for (Subject& subject : subjects_) {
      const bool is_frequent = subject.rules * tuning::rules_per_frequent_use >= rules_;
      subject.copies = is_frequent ? copies(subject) : std::numeric_limits<std::size_t>::max();
    }
    std::ranges::stable_sort(subjects_, {}, &Subject::copies);
    std::vector<Term> terms(subjects_.size());
    std::ranges::transform(subjects_, terms.begin(), &Subject::term);
    return terms;
  }

 private:
  struct Subject {
    Term term{};
    std::vector<const Cells*> sets{};
    /// How many rules test it, and the last that did.
    std::size_t rules = 0;
    std::size_t last_rule = 0;
    std::size_t copies = 0;
  };

  [[nodiscard]] bool is_junction(Term formula) const {
    return store_.kind(formula) == Kind::And || store_.kind(formula) == Kind::Or;
  }

  Subject& use(Term term) {
    const auto [entry, is_new] = places_.try_emplace(term, subjects_.size());
    if (is_new) {
      subjects_.push_back({.term = term});
    }
    Subject& subject = subjects_[entry->second];
    subject.rules += std::exchange(subject.last_rule, rules_) == rules_ ? 0U : 1U;
    return subject;
  }

  void add(Term literal) {
    const auto sides = store_.children(literal);
    if (links_variables(store_, literal)) {
      use(sides[0]);
      use(sides[1]);
      use(literal);
    } else if (is_variable(sides[0]) && sides[0] != sides[1]) {
      use(sides[0]).sets.push_back(&partition_.of(sides[1]));
    }
  }

  /// How many rules the branches would have in all, if the first level tested this.
  [[nodiscard]] std::size_t copies(const Subject& subject) const {
    std::vector<Cell> bounds;
    for (const Cells* const set : subject.sets) {
      for (const Run run : *set) {
        bounds.insert(bounds.end(), {run.begin, run.end});
      }
    }
    std::ranges::sort(bounds);
    bounds.erase(std::unique(bounds.begin(), bounds.end()), bounds.end());
    std::size_t count = (rules_ - subject.rules) * std::max<std::size_t>(bounds.size(), 2);
    for (const Cells* const set : subject.sets) {
      for (const Run run : *set) {
        count += static_cast<std::size_t>(std::ranges::lower_bound(bounds, run.end) -
                                          std::ranges::lower_bound(bounds, run.begin));
      }
    }
    return count;
  }

  const Store& store_;
  const Partition& partition_;
  boost::unordered_flat_set<Term> seen_;
  boost::unordered_flat_map<Term, std::size_t> places_;
  std::vector<Subject> subjects_;
  std::size_t rules_ = 0;
};

}  // namespace

std::vector<Term> ordered_subjects(const Store& store, const Partition& partition,
                                   std::span<const Term> formulas) {
  Uses uses(store, partition);
  for (const Term formula : formulas) {
    uses.visit(formula);
  }
  return std::move(uses).ordered();
}

bool links_variables(const Store& store, Term equality) {
  const auto sides = store.children(equality);
  return is_variable(sides[1]) && sides[0] != sides[1];
}

}  // namespace udl::constraints
