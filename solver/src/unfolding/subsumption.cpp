// Gives the variables values one by one, and leaves a branch as soon as a subsumer covers it. The
// constants that no rule names are alike, so only "one used before" or "a new one" is tried: each
// branch is one way for variables to be equal, whatever the size of the universe.
#include "solver/src/unfolding/subsumption.hpp"

#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <string_view>
#include <vector>

#include "solver/src/tuning.hpp"

namespace udl::unfolding {
namespace {

using clauses::Matcher;
using clauses::unnamed;

struct CellsHash {
  std::size_t operator()(const std::vector<Term>& cells) const {
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(cells.data()), cells.size() * sizeof(Term)});
  }
};

void add_constants(const Clause& clause, std::vector<Term>& constants) {
  const auto add = [&](const Arguments& values) {
    std::copy_if(values.begin(), values.end(), std::back_inserter(constants),
                 [](Term value) { return !is_variable(value); });
  };
  add(clause.head);
  for (const Literal& literal : clause.body) {
    add(literal.arguments);
  }
}

class Splitter {
 public:
  Splitter(const Clause& clause, Subsumers subsumers, Subsumers lenient, const Universe& universe,
           Matcher& matcher, Budget& budget)
      : clause_(in_splitting_order(clause, budget)),
        lenient_(lenient),
        matcher_(matcher),
        budget_(budget),
        cases_(clause_.names.size() + 1),
        values_(clause_.names.size()) {
    cases_[0] = Subject(clause_);
    budget_.spend(200 + 16 * clause.size() + subsumers.size());
    std::copy_if(
        subsumers.begin(), subsumers.end(), std::back_inserter(subsumers_),
        [&](const Pattern* subsumer) { return Matcher::has_functors_for(*subsumer, cases_[0]); });
    list_values(universe);
  }

  bool is_covered() { return covers(0, 0, true); }

 private:
  void list_values(const Universe& universe) {
    add_constants(clause_, choices_);
    std::size_t spare = 0;
    for (const Pattern* subsumer : lenient_.empty() ? Subsumers(subsumers_) : lenient_) {
      budget_.spend(subsumer->clause.size());
      add_constants(subsumer->clause, choices_);
      spare = std::max(spare, subsumer->choice_count);
    }
    std::sort(choices_.begin(), choices_.end());
    choices_.erase(std::unique(choices_.begin(), choices_.end()), choices_.end());
    named_count_ = choices_.size();
    unnamed_count_ = values_.size() + spare;
    if (universe.is_finite()) {
      unnamed_count_ = std::min(unnamed_count_, universe.constants().size() - named_count_);
    }
    for (std::size_t number = 0; number < unnamed_count_; ++number) {
      choices_.push_back(unnamed(number));
    }
    for (std::size_t number = values_.size(); number-- > 0;) {
      choices_.push_back(numbered(number));
    }
  }

  /// The values, and the variables that are open at `depth`.
  [[nodiscard]] std::span<const Term> choices_at(std::size_t depth) const {
    return std::span(choices_).first(choices_.size() - depth);
  }

  /// The first `depth` variables have values, among them `used` unnamed constants. Unless the last
  /// one `merged` with something, only disequalities are new since the subsumers were last tried.
  bool covers(std::size_t depth, std::size_t used, bool merged) {
    const Subject& current = cases_[depth];
    if (!current.is_possible() || (merged && depth > 0 && was_seen(current)) ||
        has_match(depth, merged)) {
      return true;
    }
    if (budget_.gave_up()) {
      return false;
    }
    if (depth == values_.size()) {
      return !lenient_.empty() && covers_databases(ground_clause());
    }
    if (!current.mentions(numbered(depth))) {
      return covers_with(choices_[0], depth, used, false);
    }
    // A new constant comes first, since an instance with fewer equalities is harder to cover.
    if (used < unnamed_count_ && !covers_with(unnamed(used), depth, used + 1, false)) {
      return false;
    }
    for (std::size_t choice = named_count_ + used; choice-- > 0;) {
      if (!covers_with(choices_[choice], depth, used, true)) {
        return false;
      }
    }
    return true;
  }

  bool covers_with(Term value, std::size_t depth, std::size_t used, bool merged) {
    budget_.spend(8 + 2 * cases_[depth].cells().size());
    values_[depth] = value;
    cases_[depth + 1].narrow(cases_[depth], numbered(depth), value);
    return covers(depth + 1, used, merged);
  }

  /// A case that was met before was covered, or the search would have ended there. It is none of
  /// those still being split, since they mention a variable that this one has lost.
  bool was_seen(const Subject& current) {
    remembered_ += current.cells().size() + 8;
    if (remembered_ > tuning::cells_remembered) {
      seen_.clear();
      remembered_ = 0;
    }
    return !seen_.insert(current.cells()).second;
  }

  bool has_match(std::size_t depth, bool merged) {
    for (auto subsumer = subsumers_.begin(); subsumer != subsumers_.end(); ++subsumer) {
      if ((merged || (*subsumer)->has_conditions) &&
          matcher_.matches(**subsumer, cases_[depth], choices_at(depth))) {
        // Neighbouring cases tend to be covered by the same subsumer.
        std::rotate(subsumers_.begin(), subsumer, subsumer + 1);
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] Clause ground_clause() const {
    Clause ground = clause_;
    substitute(ground, values_);
    return ground;
  }

  /// A subsumer that holds on the smallest database fails only on those with an atom that it
  /// negates.
  bool covers_databases(const Clause& ground) {
    budget_.spend(16 * ground.size());
    const Subject smallest(ground);
    if (!smallest.is_possible()) {
      return true;
    }
    const auto subsumer =
        std::find_if(lenient_.begin(), lenient_.end(), [&](const Pattern* pattern) {
          return matcher_.matches(*pattern, smallest, choices_at(values_.size()));
        });
    if (subsumer == lenient_.end() || budget_.gave_up()) {
      return false;
    }
    Clause instance = (*subsumer)->clause;
    substitute(instance, matcher_.values());
    return std::all_of(instance.body.begin(), instance.body.end(), [&](const Literal& literal) {
      if (literal.role() != Role::Negated) {
        return true;
      }
      Clause larger = ground;
      larger.body.push_back({{Role::Atom, literal.functor.name}, literal.arguments});
      return covers_databases(larger);
    });
  }

  const Clause clause_;
  std::vector<const Pattern*> subsumers_;
  Subsumers lenient_;
  Matcher& matcher_;
  Budget& budget_;
  /// For each depth, the case there and the value that the next variable has now.
  std::vector<Subject> cases_;
  std::vector<Term> values_;
  /// The named constants, the unnamed ones, and the variables from the last to the first.
  std::vector<Term> choices_;
  std::size_t named_count_ = 0;
  std::size_t unnamed_count_ = 0;
  boost::unordered_flat_set<std::vector<Term>, CellsHash> seen_;
  std::size_t remembered_ = 0;
};

}  // namespace

bool Subsumption::is_solvable(const Clause& clause) {
  Clause constraints{.body = conditions_of(clause), .names = clause.names};
  budget_.spend(16 * constraints.size());
  return tidy(constraints) &&
         (constraints.body.empty() || !universe_.is_finite() || !by_instances(constraints, {}));
}

bool Subsumption::at_sight(const Subject& whole, Subsumers subsumers) {
  std::vector<Term> choices;
  return !whole.is_possible() ||
         std::any_of(subsumers.begin(), subsumers.end(), [&](const Pattern* subsumer) {
           if (subsumer->choice_count > 0 && choices.empty()) {
             choices = whole.values();
           }
           return matcher_.matches(*subsumer, whole, choices);
         });
}

bool Subsumption::at_sight(const Clause& clause, Subsumers subsumers) {
  budget_.spend(16 * clause.size());
  return at_sight(Subject(clause), subsumers);
}

bool Subsumption::by_instances(const Clause& clause, Subsumers subsumers) {
  return on_all_databases(clause, subsumers, {});
}

bool Subsumption::on_all_databases(const Clause& clause, Subsumers subsumers, Subsumers lenient) {
  return Splitter(clause, subsumers, lenient, universe_, matcher_, budget_).is_covered();
}

}  // namespace udl::unfolding
