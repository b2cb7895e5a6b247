// Any bytes get a verdict, and a claim that is accepted holds on a few arbitrary databases.
#include <algorithm>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::fuzz {
namespace {

/// A value is the number of a constant, or above all those for one that has no name.
class World {
 public:
  World(const Store& store, const Universe& universe, std::uint64_t seed)
      : store_(store), seed_(seed), open_(!universe.is_finite()) {
    for (const Symbol constant : universe.constants()) {
      values_.push_back(static_cast<std::uint64_t>(constant));
    }
    for (std::size_t symbol = 0; open_ && symbol < store.symbol_count(); ++symbol) {
      values_.push_back(symbol);
    }
  }

  /// Past this, `holds` gives up and means nothing.
  [[nodiscard]] bool is_exhausted() const { return steps_ > 20'000; }

  bool holds(Term formula) {
    ++steps_;
    const auto children = store_.children(formula);
    const auto is_true = [&](Term operand) { return !is_exhausted() && holds(operand); };
    switch (store_.kind(formula)) {
      case Kind::Equal:
        return value(children[0]) == value(children[1]);
      case Kind::In:
        return value(children[0]) < store_.symbol_count() &&
               store_.contains(children[1], as_constant(static_cast<Symbol>(value(children[0]))));
      case Kind::Not:
        return !is_true(children[0]);
      case Kind::And:
        return std::ranges::all_of(children, is_true);
      case Kind::Or:
        return std::ranges::any_of(children, is_true);
      case Kind::Exists:
        return some_value_gives(true, children[0], children[1]);
      case Kind::Forall:
        return !some_value_gives(false, children[0], children[1]);
      default:
        return is_fact(formula);
    }
  }

 private:
  static std::uint64_t mixed(std::uint64_t hash, std::uint64_t more) {
    return ((hash ^ more) * 0x9E3779B97F4A7C15U) >> 17U;
  }

  std::uint64_t value(Term leaf) {
    const auto symbol = static_cast<std::uint64_t>(symbol_of(leaf));
    if (is_constant(leaf)) {
      return symbol;
    }
    return bound_.contains(leaf) ? bound_[leaf]
                                 : values_[mixed(seed_, symbol) % (values_.size() - unnamed_)];
  }

  bool is_fact(Term atom) {
    std::uint64_t hash = mixed(seed_, static_cast<std::uint64_t>(store_.predicate(atom)));
    for (const Term argument : store_.children(atom)) {
      hash = mixed(hash, std::min<std::uint64_t>(value(argument), store_.symbol_count()));
    }
    return hash % 2 == 0;
  }

  /// Values without a name are all alike, so one more than is in use stands for the rest.
  bool some_value_gives(bool wanted, Term variable, Term body) {
    const auto outer = bound_;
    if (open_) {
      values_.push_back(store_.symbol_count() + unnamed_++);
    }
    bool found = false;
    for (std::size_t at = 0; at < values_.size() && !found && !is_exhausted(); ++at) {
      bound_[variable] = values_[at];
      found = holds(body) == wanted;
    }
    if (open_) {
      values_.pop_back();
      --unnamed_;
    }
    bound_ = outer;
    return found;
  }

  const Store& store_;
  std::uint64_t seed_;
  bool open_;
  std::vector<std::uint64_t> values_;
  std::size_t unnamed_ = 0;
  std::map<Term, std::uint64_t> bound_;
  std::size_t steps_ = 0;
};

/// A World of the open universe needs a name for each integer of a set. False if they are too many.
bool name_members(Store& store, const Claim& claim) {
  constexpr std::uint64_t widest = 64;
  for (const Term set :
       subterms(store, std::vector{claim.left, claim.right, claim.given}, Kind::Set)) {
    for (const auto [low, high] : store.ranges(set)) {
      if (static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) >= widest) {
        return false;
      }
      for (std::int64_t step = 0; step <= high - low; ++step) {
        store.intern(std::to_string(low + step));
      }
    }
  }
  return true;
}

void read_certificate(std::string text) {
  Store store;
  const Verdict verdict = verify(store, {"fuzz", std::move(text)});
  if (!verdict.claim) {
    if (verdict.reason.message.empty() || !to_string(verdict.reason).starts_with("fuzz:")) {
      throw std::logic_error("a rejection has no place or no reason");
    }
    return;
  }
  if (!verdict.claim->universe.is_finite() && !name_members(store, *verdict.claim)) {
    return;
  }
  for (std::uint64_t seed = 1; seed <= 16; ++seed) {
    World world(store, verdict.claim->universe, seed);
    if (world.holds(verdict.claim->given) &&
        world.holds(verdict.claim->left) != world.holds(verdict.claim->right) &&
        !world.is_exhausted()) {
      throw std::logic_error("a false claim is accepted");
    }
  }
}

}  // namespace
}  // namespace udl::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  udl::fuzz::read_certificate({reinterpret_cast<const char*>(data), size});
  return 0;
}
