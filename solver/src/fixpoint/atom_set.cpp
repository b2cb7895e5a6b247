#include "solver/src/fixpoint/atom_set.hpp"

#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::fixpoint {

std::optional<std::size_t> AtomSet::find(const ConstrainedAtom& atom) const {
  for (std::size_t hash = atom.hash();; ++hash) {
    const auto found = places_.find(hash);
    if (found == places_.end()) {
      return std::nullopt;
    }
    if (atoms_[found->second].key() == atom.key()) {
      return found->second;
    }
  }
}

bool AtomSet::insert(ConstrainedAtom atom) {
  for (std::size_t hash = atom.hash();; ++hash) {
    const auto [entry, is_new] = places_.try_emplace(hash, atoms_.size());
    if (is_new) {
      atoms_.push_back(std::move(atom));
      count(atoms_.back());
      return true;
    }
    if (atoms_[entry->second].key() == atom.key()) {
      return false;
    }
  }
}

void AtomSet::count(const ConstrainedAtom& atom) {
  const bool is_row =
      atom.is_ground() &&
      (atom.updates.empty() || updating_.insert(ConstrainedAtom{atom.arguments}.hash()).second);
  (is_row ? rows_ : size_) += 1 + atom.disequalities.size() + atom.updates.size();
}

void AtomSet::check_limits(const Context& context) const {
  context.limits().check_rows(rows_ * tuning::rows_per_constrained_atom, "the fixpoint");
  context.check_size(size_);
}

}  // namespace udl::fixpoint
