// Gives the variables values one by one, and leaves a branch as soon as a rival covers it. The
// constants that no rule names are alike, so only "one used before" or "a new one" is tried: each
// branch is one way for variables to be equal, whatever the size of the universe.
#include "solver/src/unfolding/cover.hpp"

#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <string_view>
#include <vector>

namespace udl::unfolding {
namespace {

/// How many cells of finished cases one search remembers, which bounds its memory.
constexpr std::size_t max_remembered = 1U << 24U;

struct CellsHash {
  std::size_t operator()(const std::vector<Value>& cells) const {
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(cells.data()), cells.size() * sizeof(Value)});
  }
};

void add_constants(const Clause& clause, std::vector<Value>& constants) {
  const auto add = [&](const Values& values) {
    std::copy_if(values.begin(), values.end(), std::back_inserter(constants),
                 [](Value value) { return !is_open(value); });
  };
  add(clause.head);
  for (const Literal& literal : clause.body) {
    add(literal.arguments);
  }
}

class Splitter {
 public:
  Splitter(const Clause& clause, Rivals rivals, Rivals lenient, const Universe& universe,
           Matcher& matcher, Effort& effort)
      : clause_(in_splitting_order(clause, effort)),
        lenient_(lenient),
        matcher_(matcher),
        effort_(effort),
        cases_(clause_.names.size() + 1),
        values_(clause_.names.size()) {
    cases_[0] = Case(clause_);
    effort_.spend(200 + 16 * clause.size() + rivals.size());
    std::copy_if(
        rivals.begin(), rivals.end(), std::back_inserter(rivals_),
        [&](const Pattern* rival) { return Matcher::has_relations_for(*rival, cases_[0]); });
    list_values(universe);
  }

  bool is_covered() { return covers(0, 0, true); }

 private:
  void list_values(const Universe& universe) {
    add_constants(clause_, choices_);
    std::size_t spare = 0;
    for (const Pattern* rival : lenient_.empty() ? Rivals(rivals_) : lenient_) {
      effort_.spend(rival->clause.size());
      add_constants(rival->clause, choices_);
      spare = std::max(spare, rival->choice_count);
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
  [[nodiscard]] std::span<const Value> choices_at(std::size_t depth) const {
    return std::span(choices_).first(choices_.size() - depth);
  }

  /// The first `depth` variables have values, among them `used` unnamed constants. Unless the last
  /// one `merged` with something, only disequalities are new since the rivals were last tried.
  bool covers(std::size_t depth, std::size_t used, bool merged) {
    const Case& current = cases_[depth];
    if (!current.is_possible() || (merged && depth > 0 && was_seen(current)) ||
        has_match(depth, merged)) {
      return true;
    }
    if (effort_.gave_up()) {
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

  bool covers_with(Value value, std::size_t depth, std::size_t used, bool merged) {
    effort_.spend(8 + 2 * cases_[depth].cells().size());
    values_[depth] = value;
    cases_[depth + 1].narrow(cases_[depth], numbered(depth), value);
    return covers(depth + 1, used, merged);
  }

  /// A case that was met before was covered, or the search would have ended there. It is none of
  /// those still being split, since they mention a variable that this one has lost.
  bool was_seen(const Case& current) {
    remembered_ += current.cells().size() + 8;
    if (remembered_ > max_remembered) {
      seen_.clear();
      remembered_ = 0;
    }
    return !seen_.insert(current.cells()).second;
  }

  bool has_match(std::size_t depth, bool merged) {
    for (auto rival = rivals_.begin(); rival != rivals_.end(); ++rival) {
      if ((merged || (*rival)->has_conditions) &&
          matcher_.matches(**rival, cases_[depth], choices_at(depth))) {
        // Neighbouring cases tend to be covered by the same rival.
        std::rotate(rivals_.begin(), rival, rival + 1);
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

  /// A rival that holds on the smallest database fails only on those with an atom that it negates.
  bool covers_databases(const Clause& ground) {
    effort_.spend(16 * ground.size());
    const Case smallest(ground);
    if (!smallest.is_possible()) {
      return true;
    }
    const auto rival = std::find_if(lenient_.begin(), lenient_.end(), [&](const Pattern* pattern) {
      return matcher_.matches(*pattern, smallest, choices_at(values_.size()));
    });
    if (rival == lenient_.end() || effort_.gave_up()) {
      return false;
    }
    Clause instance = (*rival)->clause;
    substitute(instance, matcher_.values());
    return std::all_of(instance.body.begin(), instance.body.end(), [&](const Literal& literal) {
      if (literal.role() != Role::Negated) {
        return true;
      }
      Clause larger = ground;
      larger.body.push_back({{Role::Atom, literal.relation.name}, literal.arguments});
      return covers_databases(larger);
    });
  }

  const Clause clause_;
  std::vector<const Pattern*> rivals_;
  Rivals lenient_;
  Matcher& matcher_;
  Effort& effort_;
  /// For each depth, the case there and the value that the next variable has now.
  std::vector<Case> cases_;
  std::vector<Value> values_;
  /// The named constants, the unnamed ones, and the variables from the last to the first.
  std::vector<Value> choices_;
  std::size_t named_count_ = 0;
  std::size_t unnamed_count_ = 0;
  boost::unordered_flat_set<std::vector<Value>, CellsHash> seen_;
  std::size_t remembered_ = 0;
};

}  // namespace

bool Cover::is_solvable(const Clause& clause) {
  Clause constraints{.body = conditions_of(clause), .names = clause.names};
  effort_.spend(16 * constraints.size());
  return tidy(constraints) &&
         (constraints.body.empty() || !universe_.is_finite() || !by_instances(constraints, {}));
}

bool Cover::at_sight(const Case& whole, Rivals rivals) {
  std::vector<Value> choices;
  return !whole.is_possible() ||
         std::any_of(rivals.begin(), rivals.end(), [&](const Pattern* rival) {
           if (rival->choice_count > 0 && choices.empty()) {
             choices = whole.values();
           }
           return matcher_.matches(*rival, whole, choices);
         });
}

bool Cover::at_sight(const Clause& clause, Rivals rivals) {
  effort_.spend(16 * clause.size());
  return at_sight(Case(clause), rivals);
}

bool Cover::by_instances(const Clause& clause, Rivals rivals) {
  return on_all_databases(clause, rivals, {});
}

bool Cover::on_all_databases(const Clause& clause, Rivals rivals, Rivals lenient) {
  return Splitter(clause, rivals, lenient, universe_, matcher_, effort_).is_covered();
}

}  // namespace udl::unfolding
