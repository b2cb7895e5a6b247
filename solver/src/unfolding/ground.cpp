// A body only grows as it is unfolded. So if rules are taken smallest first, as in Dijkstra's
// algorithm, whatever covers a rule is taken before it, and a rule that is kept stays.
#include "solver/src/unfolding/ground.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <bitset>
#include <map>
#include <utility>
#include <vector>

#include "udl/kernel/error.hpp"

namespace udl::unfolding {
namespace {

/// Sets of ground literals. Two that exclude each other have the bits 2i and 2i + 1.
using UpdateBits = std::bitset<128>;
using TestBits = std::bitset<256>;

/// Adds the other's literals. False if two now exclude each other.
template <class Bits>
bool join_bits(Bits& bits, const Bits& other) {
  static const Bits even = [] {
    Bits found;
    for (std::size_t bit = 0; bit < found.size(); bit += 2) {
      found.set(bit);
    }
    return found;
  }();
  bits |= other;
  return (bits & bits >> 1U & even).none();
}

bool is_within(const TestBits& some, const TestBits& all) { return (some & ~all).none(); }

/// The body of a ground rule without calls.
struct GroundBody {
  UpdateBits updates{};
  TestBits tests{};

  [[nodiscard]] std::size_t size() const { return updates.count() + tests.count(); }
  bool join(const GroundBody& other) {
    return join_bits(updates, other.updates) && join_bits(tests, other.tests);
  }
};

/// Gives ground literals their bits in the order in which they come, which follows the source.
template <class Bits, Role Even, Role Odd>
class LiteralBits {
 public:
  Bits of(Literal literal) {
    const bool is_odd = literal.role() == Odd;
    literal.functor.role = is_odd ? Even : literal.role();
    const auto [entry, is_new] =
        pairs_.try_emplace({literal.functor, literal.arguments}, literals_.size());
    if (is_new) {
      literals_.push_back(std::move(literal));
    }
    if (2 * entry->second >= Bits().size()) {
      throw LimitReached(Limit::Size, "too many ground literals");
    }
    return Bits().set(2 * entry->second + (is_odd ? 1 : 0));
  }

  void append(const Bits& bits, std::vector<Literal>& body) const {
    for (std::size_t bit = 0; bit < 2 * literals_.size(); ++bit) {
      if (bits[bit]) {
        Literal& literal = body.emplace_back(literals_[bit / 2]);
        literal.functor.role = bit % 2 == 0 ? literal.role() : Odd;
      }
    }
  }

 private:
  std::map<std::pair<Functor, Arguments>, std::size_t> pairs_;
  std::vector<Literal> literals_;
};

class GroundUnfolder {
 public:
  GroundUnfolder(const Universe& universe, Budget& budget) : universe_(universe), budget_(budget) {}

  Unfolded run(std::span<const Clause> sources, std::span<const Symbol> wanted) {
    for (const Clause& source : sources) {
      add_instances(source);
    }
    for (auto& queue : queues_) {
      while (!queue.empty()) {
        const std::vector<Derived> waiting = std::exchange(queue, {});
        std::for_each(waiting.begin(), waiting.end(), [this](const Derived& next) { take(next); });
      }
    }
    budget_.remove_literals(rules_.size());
    Unfolded unfolded;
    for (const Symbol predicate : wanted) {
      unfolded[predicate];
    }
    for (const Atom& atom : atoms_) {
      const auto clauses = unfolded.find(atom.predicate);
      for (const GroundBody& body : atom.bodies) {
        if (clauses == unfolded.end()) {
          budget_.remove_rule(1 + body.size());
        } else {
          Clause& clause = clauses->second.emplace_back(Clause{atom.predicate, atom.arguments});
          updates_.append(body.updates, clause.body);
          tests_.append(body.tests, clause.body);
        }
      }
    }
    return unfolded;
  }

 private:
  struct GroundRule {
    std::size_t head = 0;
    GroundBody body{};
    std::vector<std::size_t> calls{};
  };

  struct Atom {
    Symbol predicate{};
    Arguments arguments{};
    /// The bodies that are kept.
    std::vector<GroundBody> bodies{};
    /// For each update set, the least tests that have been queued.
    boost::unordered_flat_map<UpdateBits, std::vector<TestBits>, std::hash<UpdateBits>> least{};
    /// The rules that call it, and which of their calls that is.
    std::vector<std::pair<std::size_t, std::size_t>> callers{};
  };

  struct Derived {
    std::size_t head;
    GroundBody body;
  };

  std::size_t number_for(Symbol predicate, const Arguments& arguments) {
    const auto [entry, is_new] = numbers_.try_emplace({predicate, arguments}, atoms_.size());
    if (is_new) {
      atoms_.push_back({predicate, arguments});
    }
    return entry->second;
  }

  void add_instances(const Clause& source) {
    const std::span<const Symbol> constants = universe_.constants();
    std::vector<std::size_t> digits(source.names.size());
    std::vector<Term> values(digits.size());
    for (bool more = true; more;) {
      std::transform(digits.begin(), digits.end(), values.begin(),
                     [&](std::size_t digit) { return as_constant(constants[digit]); });
      Clause instance = source;
      substitute(instance, values);
      budget_.spend(32 * source.size());
      if (tidy(instance)) {
        add_rule(instance);
      }
      more = std::any_of(digits.begin(), digits.end(), [&](std::size_t& digit) {
        return (digit = (digit + 1) % constants.size()) != 0;
      });
    }
  }

  void add_rule(const Clause& instance) {
    GroundRule rule{number_for(instance.predicate, instance.head)};
    for (const Literal& literal : instance.body) {
      if (literal.role() == Role::Call) {
        rule.calls.push_back(number_for(literal.predicate(), literal.arguments));
        continue;
      }
      if (is_update(literal.role()) ? !join_bits(rule.body.updates, updates_.of(literal))
                                    : !join_bits(rule.body.tests, tests_.of(literal))) {
        return;
      }
    }
    if (rule.calls.empty()) {
      enqueue(rule.head, rule.body);
    }
    for (std::size_t call = 0; call < rule.calls.size(); ++call) {
      atoms_[rule.calls[call]].callers.emplace_back(rules_.size(), call);
    }
    budget_.add_literals(1);
    rules_.push_back(std::move(rule));
  }

  void enqueue(std::size_t head, const GroundBody& body) {
    std::vector<TestBits>& least = atoms_[head].least[body.updates];
    const auto cover = std::find_if(least.begin(), least.end(), [&](const auto& tests) {
      return is_within(tests, body.tests);
    });
    budget_.spend(2 + static_cast<std::size_t>(cover - least.begin()) / 4);
    if (cover == least.end()) {
      budget_.spend(32);
      budget_.add_rule(1 + body.size());
      std::erase_if(least, [&](const TestBits& tests) {
        if (!is_within(body.tests, tests)) {
          return false;
        }
        budget_.remove_rule(1 + body.updates.count() + tests.count());
        return true;
      });
      least.push_back(body.tests);
      queues_[body.tests.count()].push_back({head, body});
    }
  }

  void take(const Derived& derived) {
    Atom& atom = atoms_[derived.head];
    const std::vector<TestBits>& least = atom.least[derived.body.updates];
    if (std::find(least.begin(), least.end(), derived.body.tests) == least.end()) {
      return;
    }
    atom.bodies.push_back(derived.body);
    for (const auto& [rule, call] : atom.callers) {
      budget_.spend(1);
      if (GroundBody body = rules_[rule].body; body.join(derived.body)) {
        complete(rules_[rule], call, 0, body);
      }
    }
  }

  /// Unfolds the calls from `next` on, but for the one that is `done`.
  void complete(const GroundRule& rule, std::size_t done, std::size_t next,
                const GroundBody& so_far) {
    next += next == done ? 1 : 0;
    if (next == rule.calls.size()) {
      enqueue(rule.head, so_far);
      return;
    }
    const std::vector<GroundBody>& bodies = atoms_[rule.calls[next]].bodies;
    budget_.spend(bodies.size());
    for (const GroundBody& callee : bodies) {
      if (GroundBody body = so_far; body.join(callee)) {
        complete(rule, done, next + 1, body);
      }
    }
  }

  const Universe& universe_;
  Budget& budget_;
  LiteralBits<UpdateBits, Role::Insert, Role::Delete> updates_;
  LiteralBits<TestBits, Role::Atom, Role::Negated> tests_;
  std::map<std::pair<Symbol, Arguments>, std::size_t> numbers_;
  std::vector<Atom> atoms_;
  std::vector<GroundRule> rules_;
  /// By the number of tests.
  std::vector<std::vector<Derived>> queues_ = decltype(queues_)(TestBits().size() + 1);
};

}  // namespace

Unfolded unfold_ground(std::span<const Clause> sources, std::span<const Symbol> wanted,
                       const Universe& universe, Budget& budget) {
  return GroundUnfolder(universe, budget).run(sources, wanted);
}

}  // namespace udl::unfolding
