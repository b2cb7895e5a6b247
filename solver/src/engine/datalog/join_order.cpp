#include "solver/src/engine/datalog/join_order.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

/// What is known of a variable after some atoms.
struct Binding {
  /// About how many values it takes in all, or 0 while it is free.
  double values = 0;
  /// The atom whose group has it, if that gave it.
  std::optional<std::size_t> group{};
};

/// A join finds an atom's group, but goes through it only once another atom needs its variables.
struct Partial {
  std::vector<std::size_t> order{};
  std::vector<bool> used{};
  std::vector<Binding> bindings{};
  /// For each atom, the size of its group while the join has not gone through it, or else 1.
  std::vector<double> pending{};
  /// How often the join gets this far.
  double visits = 1;
  /// The visits times all that is pending.
  double rows = 1;
  double cost = 0;
};

/// One more atom for a partial order.
struct Move {
  std::size_t from = 0;
  std::size_t atom = 0;
  double lookups = 0;
  double hit_rate = 1;
  double group_size = 1;
  bool is_product = false;
  double score = 0;
};

class OrderSearch {
 public:
  OrderSearch(const Rule& rule, std::span<StoredRelation> relations, Register carried)
      : rule_(rule), relations_(relations), carried_(carried) {}

  /// With `head_first`, the atoms that bind the head's variables come before the others.
  std::vector<std::size_t> best(std::optional<std::size_t> first, bool head_first) {
    const std::size_t count = rule_.positive.size();
    head_first_ = head_first;
    std::vector<Partial> beam{start()};
    if (first) {
      beam[0] = after(beam[0], estimate(beam[0], *first));
    }
    const std::size_t width = beam_width();
    while (beam[0].order.size() < count) {
      beam = extended(beam, width);
    }
    return std::move(beam[0].order);
  }

  double cost_of(const JoinOrder& order) {
    Partial partial = start();
    auto atom = order.atoms.begin();
    const auto extend = [&] { partial = after(partial, estimate(partial, *atom++)); };
    while (atom != order.atoms.end() &&
           (!order.binds_head_first || new_head_variables(partial, rule_.head) > 0)) {
      extend();
    }
    if (!order.binds_head_first) {
      return total(partial);
    }
    go_through(partial, rule_.head.arguments);
    const double tested = partial.visits;
    const double cost_before = std::exchange(partial.cost, 0);
    while (atom != order.atoms.end()) {
      extend();
    }
    // A row with so many witnesses meets the first after that share of its search.
    const double witnesses = std::max(1.0, partial.rows / tested);
    return cost_before + tested * tuning::cost_per_derived_key +
           (partial.cost + partial.rows) / witnesses;
  }

 private:
  [[nodiscard]] Partial start() const {
    return {.used = std::vector<bool>(rule_.positive.size()),
            .bindings = std::vector<Binding>(rule_.terms.size()),
            .pending = std::vector<double>(rule_.positive.size(), 1)};
  }

  [[nodiscard]] std::ptrdiff_t new_head_variables(const Partial& partial,
                                                  const Literal& literal) const {
    return std::ranges::count_if(literal.arguments, [&](Register argument) {
      return !is_known(partial, argument) && rule_.head.count(argument) > 0;
    });
  }

  /// Goes through the groups that hold the known ones of these arguments.
  void go_through(Partial& partial, Words arguments) const {
    for (const Register argument : arguments) {
      if (is_known(partial, argument) && partial.bindings[argument].group) {
        partial.visits *= std::exchange(partial.pending[*partial.bindings[argument].group], 1);
      }
    }
  }

  [[nodiscard]] StoredRelation& relation_of(std::size_t atom) const {
    return relations_[rule_.positive[atom].relation];
  }

  [[nodiscard]] std::size_t beam_width() const {
    const auto is_large = [&](const Literal& literal) {
      return relations_[literal.relation].size() >= tuning::fewest_rows_for_search;
    };
    const bool searches = rule_.positive.size() <= tuning::longest_searched_body &&
                          std::ranges::any_of(rule_.positive, is_large);
    return searches ? tuning::beam_width : 1;
  }

  [[nodiscard]] bool is_known(const Partial& partial, Register argument) const {
    return argument != anything &&
           (rule_.is_constant(argument) || partial.bindings[argument].values > 0);
  }

  double values_in(std::size_t atom, Word column) {
    column_.assign(1, column);
    StoredRelation& relation = relation_of(atom);
    return std::max(1.0, static_cast<double>(relation.size()) / relation.fan_out(column_));
  }

  // Of two columns that are joined, the one with fewer values is taken to lie within the other.
  Move estimate(const Partial& partial, std::size_t atom) {
    const Registers& arguments = rule_.positive[atom].arguments;
    Move move{.atom = atom, .lookups = partial.visits};
    bool binds = false;
    bool joins = false;
    key_.clear();
    opened_.clear();
    for (Word column = 0; column < arguments.size(); ++column) {
      if (!is_known(partial, arguments[column])) {
        binds = binds || arguments[column] != anything;
        continue;
      }
      key_.push_back(column);
      const Binding& binding = partial.bindings[arguments[column]];
      if (binding.values > 0) {
        joins = true;
        move.hit_rate = std::min(move.hit_rate, values_in(atom, column) / binding.values);
      }
      if (binding.group && std::count(opened_.begin(), opened_.end(), *binding.group) == 0) {
        opened_.push_back(*binding.group);
        move.lookups *= partial.pending[*binding.group];
      }
    }
    move.hit_rate *= binds ? 1 : tuning::test_selectivity;
    move.group_size = binds ? relation_of(atom).fan_out(key_) : 1;
    move.is_product = !partial.order.empty() && !joins && move.group_size > 1;
    move.score = partial.cost + move.lookups + partial.rows * move.hit_rate * move.group_size;
    return move;
  }

  Partial after(Partial partial, const Move& move) {
    const Registers& arguments = rule_.positive[move.atom].arguments;
    go_through(partial, arguments);
    for (Word column = 0; column < arguments.size(); ++column) {
      if (rule_.is_variable(arguments[column])) {
        Binding& binding = partial.bindings[arguments[column]];
        const double values = values_in(move.atom, column);
        binding = binding.values > 0 ? Binding{std::min(binding.values, values), binding.group}
                                     : Binding{values, move.atom};
      }
    }
    partial.used[move.atom] = true;
    partial.order.push_back(move.atom);
    partial.pending[move.atom] = move.group_size;
    partial.visits = move.lookups * move.hit_rate;
    partial.rows *= move.hit_rate * move.group_size;
    partial.cost += move.lookups;
    if (partial.order.size() == 1) {
      start_by_scan(partial);
    }
    compute_if_ready(partial);
    return partial;
  }

  /// The first atom goes through its primary index key by key, and only the sets are pending.
  void start_by_scan(Partial& partial) {
    const std::size_t atom = partial.order[0];
    const Layout* layout = relation_of(atom).primary_layout();
    if (layout == nullptr || layout->values.empty()) {
      return;
    }
    for (const Word column : layout->key) {
      if (const Register argument = rule_.positive[atom].arguments[column]; argument != anything) {
        partial.bindings[argument].group.reset();
      }
    }
    const double set_size = std::min(partial.pending[atom], relation_of(atom).fan_out(layout->key));
    partial.visits *= std::exchange(partial.pending[atom], set_size) / set_size;
    partial.cost += partial.visits;
  }

  void compute_if_ready(Partial& partial) const {
    if (rule_.call && !is_known(partial, rule_.call->output) &&
        std::all_of(rule_.call->inputs.begin(), rule_.call->inputs.end(),
                    [&](Register input) { return is_known(partial, input); })) {
      partial.bindings[rule_.call->output].values = 1;
    }
  }

  /// The cost of a whole order, with that of delivering its rows.
  [[nodiscard]] double total(const Partial& partial) const {
    const bool carries = carried_ != anything && partial.bindings[carried_].group;
    const double set_size = carries ? partial.pending[*partial.bindings[carried_].group] : 1;
    return partial.cost + partial.rows * (tuning::cost_per_derived_key / set_size +
                                          tuning::cost_per_derived_value);
  }

  /// A product comes only when nothing else is left: the estimates are too rough to risk one.
  std::vector<Move> moves_from(const Partial& partial) {
    std::vector<Move> moves;
    for (std::size_t atom = 0; atom < rule_.positive.size(); ++atom) {
      if (!partial.used[atom]) {
        moves.push_back(estimate(partial, atom));
      }
    }
    const auto priority = [&](const Move& move) {
      return std::pair(!move.is_product,
                       head_first_ ? new_head_variables(partial, rule_.positive[move.atom]) : 0);
    };
    const auto highest = priority(std::ranges::max(moves, {}, priority));
    std::erase_if(moves, [&](const Move& move) { return priority(move) < highest; });
    if (partial.order.size() + 1 == rule_.positive.size()) {
      moves.back().score = total(after(partial, moves.back()));
    }
    return moves;
  }

  /// The best orders with one more atom, the best first, and one for each set of atoms.
  std::vector<Partial> extended(const std::vector<Partial>& beam, std::size_t width) {
    std::vector<Move> moves;
    for (std::size_t from = 0; from < beam.size(); ++from) {
      for (const Move& move : moves_from(beam[from])) {
        moves.push_back(move);
        moves.back().from = from;
      }
    }
    std::vector<Partial> next;
    while (!moves.empty() && next.size() < width) {
      const auto best = std::min_element(moves.begin(), moves.end(), [](auto& left, auto& right) {
        return left.score < right.score;
      });
      std::vector<bool> used = beam[best->from].used;
      used[best->atom] = true;
      if (std::none_of(next.begin(), next.end(), [&](auto& other) { return other.used == used; })) {
        next.push_back(after(beam[best->from], *best));
      }
      moves.erase(best);
    }
    if (width == 1) {
      rescale(next[0]);
    }
    return next;
  }

  /// A greedy choice depends on ratios alone, and a long body would overflow the estimates.
  static void rescale(Partial& partial) {
    partial.visits /= std::exchange(partial.rows, 1);
    partial.cost = 0;
  }

  const Rule& rule_;
  std::span<StoredRelation> relations_;
  Register carried_;
  bool head_first_ = false;
  Columns key_;
  Columns column_;
  std::vector<std::size_t> opened_;
};

/// Whether the body may look for many witnesses of one row: a test compares a variable of the head
/// with another, or one atom gives whole rows of the head for several others to test.
bool may_have_many_witnesses(const Rule& rule) {
  const auto in_head = [&](Register argument) {
    return rule.is_variable(argument) && rule.head.count(argument) > 0;
  };
  const auto is_witness = [&](Register argument) {
    return rule.is_variable(argument) && !in_head(argument);
  };
  const auto compares = [&](Words arguments) {
    return std::ranges::any_of(arguments, in_head) && std::ranges::any_of(arguments, is_witness);
  };
  const std::ptrdiff_t width = std::ranges::count_if(rule.head.arguments, in_head);
  const auto gives_head = [&](const Literal& literal) {
    return std::ranges::count_if(literal.arguments, in_head) >= width;
  };
  return std::ranges::any_of(
             rule.different,
             [&](const auto& sides) { return compares(std::array{sides.first, sides.second}); }) ||
         std::ranges::any_of(rule.negative, compares, &Literal::arguments) ||
         (width > 1 && std::ranges::any_of(rule.positive, gives_head) &&
          std::ranges::any_of(rule.positive, compares, &Literal::arguments));
}

}  // namespace

JoinOrder written_order(const Rule& rule, std::optional<std::size_t> first) {
  std::vector<std::size_t> atoms(rule.positive.size());
  std::iota(atoms.begin(), atoms.end(), 0);
  std::stable_partition(atoms.begin(), atoms.end(),
                        [&](std::size_t atom) { return atom == first; });
  return {std::move(atoms)};
}

JoinOrder join_order(const Rule& rule, std::span<StoredRelation> relations,
                     std::optional<std::size_t> first, Register carried) {
  OrderSearch search(rule, relations, carried);
  const bool has_choice = rule.positive.size() > (first ? 2U : 1U);
  JoinOrder order = has_choice ? JoinOrder{search.best(first, false)} : written_order(rule, first);
  if (rule.positive.size() < 2 || rule.call || !may_have_many_witnesses(rule)) {
    return order;
  }
  return std::ranges::min(
      {order, JoinOrder{order.atoms, true}, JoinOrder{search.best(first, true), true}}, {},
      [&](const JoinOrder& one) { return search.cost_of(one); });
}

}  // namespace udl::datalog
