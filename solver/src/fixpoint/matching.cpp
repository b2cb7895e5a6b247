#include "solver/src/fixpoint/matching.hpp"

#include <algorithm>
#include <utility>

namespace udl::fixpoint {

/// Backtracking for a map from the other atom's variables to the terms of this one.
class Instance::Match {
 public:
  Match(const Instance& instance, const ConstrainedAtom& other)
      : instance_(instance),
        targets_(instance.values_.updates),
        other_(other),
        images_(other.variables()),
        hits_(targets_.size()),
        missed_(targets_.size()) {}

  std::optional<Cube> run() && {
    if (!unify(other_.arguments, instance_.atom_.arguments) || !allows_disequalities()) {
      return std::nullopt;
    }
    for (const Update& update : other_.updates) {
      if (!update.is_ground()) {
        pending_.push_back(&update);
      } else if (!place_ground(update)) {
        return std::nullopt;
      }
    }
    if (!can_reach_every_target() || !place_pending()) {
      return std::nullopt;
    }
    Cube cube = std::move(equalities_);
    cube.insert(cube.end(), instance_.coincidences_.begin(), instance_.coincidences_.end());
    constraints::instantiate(
        other_.disequalities, [&](Term variable) { return *images_[number_of(variable)]; },
        [&](const Literal&, const Literal& replaced) {
          cube.push_back(replaced);
          return true;
        });
    constraints::sort_literals(cube);
    return cube;
  }

 private:
  struct Mark {
    std::size_t bound;
    std::size_t equalities;
  };

  [[nodiscard]] Mark mark() const { return {bound_.size(), equalities_.size()}; }
  void undo(Mark mark) {
    for (; bound_.size() > mark.bound; bound_.pop_back()) {
      images_[number_of(bound_.back())].reset();
    }
    equalities_.resize(mark.equalities);
  }

  bool unify(std::span<const Term> patterns, std::span<const Term> terms) {
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      const auto image = is_constant(patterns[i]) ? patterns[i] : images_[number_of(patterns[i])];
      if (!image) {
        images_[number_of(patterns[i])] = terms[i];
        bound_.push_back(patterns[i]);
      } else if (instance_.point_(*image) != instance_.point_(terms[i])) {
        return false;
      } else if (*image != terms[i]) {
        equalities_.push_back(constraints::oriented(*image, terms[i], true));
      }
    }
    return true;
  }

  /// Whether none fails of those whose variables have images.
  [[nodiscard]] bool allows_disequalities() const {
    const auto value_of = [&](Term variable) {
      const auto image = images_[number_of(variable)];
      return image ? instance_.point_(*image)
                   : numbered(instance_.atom_.variables() + number_of(variable));
    };
    return constraints::instantiate(other_.disequalities, value_of,
                                    [](const Literal&, const Literal&) { return true; });
  }

  [[nodiscard]] std::size_t place_of(const Update& target) const {
    return static_cast<std::size_t>(&target - targets_.data());
  }

  bool place_ground(const Update& update) {
    const auto found = std::lower_bound(targets_.begin(), targets_.end(), update);
    if (found == targets_.end() || *found != update) {
      return false;
    }
    hit(place_of(*found));
    return unify(update.arguments, instance_.sources_[place_of(*found)]->arguments);
  }

  void hit(std::size_t target) { missed_ -= hits_[target]++ == 0 ? 1U : 0U; }
  void unhit(std::size_t target) { missed_ += --hits_[target] == 0 ? 1U : 0U; }

  bool fits(const Update& update, const Update& target) {
    const Mark before = mark();
    const bool unified = update.predicate == target.predicate && update.inserts == target.inserts &&
                         unify(update.arguments, instance_.sources_[place_of(target)]->arguments);
    undo(before);
    return unified;
  }

  /// Counting refutes what the search would refute only after trying every permutation.
  bool can_reach_every_target() {
    return std::all_of(targets_.begin(), targets_.end(), [&](const Update& target) {
      return alike(other_.updates, target).size() >= alike(targets_, target).size() &&
             (hits_[place_of(target)] != 0 ||
              std::any_of(pending_.begin(), pending_.end(),
                          [&](const Update* update) { return fits(*update, target); }));
    });
  }

  /// Moves the update with the fewest targets to the end, when few enough are left to compare.
  void choose_next() {
    constexpr std::size_t most_compared = 32;
    if (pending_.size() > most_compared) {
      return;
    }
    std::vector<std::ptrdiff_t> choices;
    for (const Update* update : pending_) {
      const auto targets = alike(targets_, *update);
      choices.push_back(std::count_if(targets.begin(), targets.end(),
                                      [&](const Update& target) { return fits(*update, target); }));
    }
    const auto fewest = std::min_element(choices.begin(), choices.end()) - choices.begin();
    std::iter_swap(pending_.begin() + fewest, pending_.end() - 1);
  }

  bool place_pending() {
    instance_.context_.tick();
    if (missed_ > pending_.size() || pending_.empty()) {
      return missed_ == 0;
    }
    choose_next();
    const Update& update = *pending_.back();
    pending_.pop_back();
    for (const bool is_hit : {false, true}) {
      for (const Update& target : alike(targets_, update)) {
        if ((hits_[place_of(target)] != 0) == is_hit && place_at(update, place_of(target))) {
          return true;
        }
      }
    }
    pending_.push_back(&update);
    return false;
  }

  bool place_at(const Update& update, std::size_t target) {
    const Mark before = mark();
    hit(target);
    if (unify(update.arguments, instance_.sources_[target]->arguments) && allows_disequalities() &&
        place_pending()) {
      return true;
    }
    unhit(target);
    undo(before);
    return false;
  }

  const Instance& instance_;
  const Updates& targets_;
  const ConstrainedAtom& other_;
  std::vector<std::optional<Term>> images_;
  std::vector<Term> bound_;
  Cube equalities_;
  std::vector<const Update*> pending_;
  std::vector<std::size_t> hits_;
  std::size_t missed_;
};

Instance::Instance(const Context& context, const ConstrainedAtom& atom,
                   const constraints::Point& point)
    : context_(context), atom_(atom), point_(point) {
  const auto at_point = [&](std::vector<Term> terms) {
    std::transform(terms.begin(), terms.end(), terms.begin(), std::cref(point));
    return terms;
  };
  values_.arguments = at_point(atom.arguments);
  values_.updates = instantiated(atom.updates, point);
  sources_.resize(values_.updates.size());
  for (const Update& update : atom.updates) {
    const Update value{update.predicate, update.inserts, at_point(update.arguments)};
    const auto place = std::lower_bound(values_.updates.begin(), values_.updates.end(), value);
    const Update*& source = sources_[static_cast<std::size_t>(place - values_.updates.begin())];
    source = source == nullptr ? &update : source;
    for (std::size_t i = 0; i < update.arguments.size(); ++i) {
      if (update.arguments[i] != source->arguments[i]) {
        coincidences_.push_back(
            constraints::oriented(update.arguments[i], source->arguments[i], true));
      }
    }
  }
}

std::optional<Cube> Instance::shared_with(const ConstrainedAtom& other) const {
  if (other.updates.size() < values_.updates.size() ||
      other.updates.empty() != values_.updates.empty()) {
    return std::nullopt;
  }
  return Match(*this, other).run();
}

}  // namespace udl::fixpoint
