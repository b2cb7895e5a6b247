#include "solver/src/engine/datalog/join_order.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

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
  std::vector<double> waiting{};
  /// How often the next step runs.
  double visits = 1;
  /// The visits times all that waits.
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

  std::vector<std::size_t> best(std::optional<std::size_t> first) {
    const std::size_t count = rule_.positive.size();
    std::vector<Partial> beam{{.used = std::vector<bool>(count),
                               .bindings = std::vector<Binding>(rule_.registers.size()),
                               .waiting = std::vector<double>(count, 1)}};
    if (first) {
      beam[0] = after(beam[0], estimate(beam[0], *first));
    }
    const std::size_t width = beam_width();
    while (beam[0].order.size() < count) {
      beam = extended(beam, width);
    }
    return std::move(beam[0].order);
  }

 private:
  [[nodiscard]] StoredRelation& relation_of(std::size_t atom) const {
    return relations_[rule_.positive[atom].relation];
  }

  /// A greedy order serves where searching would take longer than a poor join.
  [[nodiscard]] std::size_t beam_width() const {
    constexpr std::size_t longest_body = 12;
    constexpr std::size_t fewest_rows = 256;
    constexpr std::size_t wide = 36;
    for (std::size_t atom = 0; atom < rule_.positive.size(); ++atom) {
      if (rule_.positive.size() <= longest_body && relation_of(atom).size() >= fewest_rows) {
        return wide;
      }
    }
    return 1;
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
        move.lookups *= partial.waiting[*binding.group];
      }
    }
    constexpr double passing_a_test = 0.5;
    move.hit_rate *= binds ? 1 : passing_a_test;
    move.group_size = binds ? relation_of(atom).fan_out(key_) : 1;
    move.is_product = !partial.order.empty() && !joins && move.group_size > 1;
    move.score = partial.cost + move.lookups + partial.rows * move.hit_rate * move.group_size;
    return move;
  }

  Partial after(Partial partial, const Move& move) {
    const Registers& arguments = rule_.positive[move.atom].arguments;
    for (const Register argument : arguments) {
      if (is_known(partial, argument) && partial.bindings[argument].group) {
        partial.waiting[*partial.bindings[argument].group] = 1;
      }
    }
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
    partial.waiting[move.atom] = move.group_size;
    partial.visits = move.lookups * move.hit_rate;
    partial.rows *= move.hit_rate * move.group_size;
    partial.cost += move.lookups;
    if (partial.order.size() == 1) {
      start_by_scan(partial);
    }
    compute_if_ready(partial);
    return partial;
  }

  /// The first atom goes through its primary table key by key, and only the sets wait.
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
    const double set_size = std::min(partial.waiting[atom], relation_of(atom).fan_out(layout->key));
    partial.visits *= std::exchange(partial.waiting[atom], set_size) / set_size;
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
    constexpr double per_record = 3;
    constexpr double per_carried_value = 0.2;
    const bool carries = carried_ != anything && partial.bindings[carried_].group;
    const double set_size = carries ? partial.waiting[*partial.bindings[carried_].group] : 1;
    return partial.cost + partial.rows * (per_record / set_size + per_carried_value);
  }

  /// A product comes only when nothing else is left: the estimates are too rough to risk one.
  void add_moves(const std::vector<Partial>& beam, std::size_t from, std::vector<Move>& moves) {
    const auto start = static_cast<std::ptrdiff_t>(moves.size());
    for (std::size_t atom = 0; atom < rule_.positive.size(); ++atom) {
      if (!beam[from].used[atom]) {
        moves.push_back(estimate(beam[from], atom));
        moves.back().from = from;
      }
    }
    const auto products = std::remove_if(moves.begin() + start, moves.end(),
                                         [](const Move& move) { return move.is_product; });
    if (products != moves.begin() + start) {
      moves.erase(products, moves.end());
    }
    if (beam[from].order.size() + 1 == rule_.positive.size()) {
      moves.back().score = total(after(beam[from], moves.back()));
    }
  }

  /// The best orders with one more atom, the best first, and one for each set of atoms.
  std::vector<Partial> extended(const std::vector<Partial>& beam, std::size_t width) {
    std::vector<Move> moves;
    for (std::size_t from = 0; from < beam.size(); ++from) {
      add_moves(beam, from, moves);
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
  Columns key_;
  Columns column_;
  std::vector<std::size_t> opened_;
};

}  // namespace

std::vector<std::size_t> join_order(const Rule& rule, std::span<StoredRelation> relations,
                                    std::optional<std::size_t> first, Register carried) {
  if (rule.positive.size() > (first ? 2U : 1U)) {
    return OrderSearch(rule, relations, carried).best(first);
  }
  std::vector<std::size_t> order(rule.positive.size());
  std::iota(order.begin(), order.end(), 0);
  if (first) {
    std::swap(order[0], order[*first]);
  }
  return order;
}

}  // namespace udl::datalog
