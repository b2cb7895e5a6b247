#include "solver/src/engine/datalog/steps.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "solver/src/engine/datalog/join_order.hpp"
#include "solver/src/engine/datalog/shortcuts.hpp"

namespace udl::datalog {
namespace {

/// A span that no Each has gone through yet.
struct Waiting {
  Word step = 0;
  Word stride = 1;
  std::vector<Match> matches{};
  /// The size of the relation that it comes from.
  std::size_t population = 0;
  bool can_repeat = false;
};

class StepWriter {
 public:
  StepWriter(const Rule& rule, std::span<StoredRelation> relations)
      : rule_(rule),
        relations_(relations),
        head_(relations[rule.head.relation].primary()),
        occurrences_(rule.occurrences()),
        places_(rule.registers.size(), free),
        differences_(rule.different) {
    for (Register argument = 0; argument < places_.size(); ++argument) {
      places_[argument] = rule.is_constant(argument) ? bound : free;
    }
    for (const Literal& literal : rule.negative) {
      negations_.push_back(&literal);
    }
    if (!head_.layout().values.empty()) {
      const Register value = rule.head.arguments[head_.layout().values[0]];
      carried_ = rule.is_variable(value) && rule.head.count(value) == 1 ? value : anything;
    }
    result_.registers = rule.registers;
    result_.steps.reserve(2 * rule.positive.size() + rule.negative.size() + 2);
  }

  Steps write(std::optional<std::size_t> delta) {
    if (rule_.positive.empty()) {
      add({});
    }
    for (const std::size_t atom : join_order(rule_, relations_, delta, carried_)) {
      if (result_.steps.empty()) {
        scan(rule_.positive[atom], delta.has_value());
      } else {
        join(rule_.positive[atom]);
      }
      test_what_is_known();
    }
    test_what_is_known();
    if (rule_.call && result_.computation == nullptr) {
      compute();
    }
    if (!negations_.empty() || !differences_.empty()) {
      throw std::invalid_argument("a clause of a plan tests a variable that it does not bind");
    }
    emit();
    add_shortcuts(result_);
    return std::move(result_);
  }

 private:
  /// A register's place is one of these, or an index into `waiting_`.
  static constexpr Word free = no_word;
  static constexpr Word bound = no_word - 1;

  [[nodiscard]] bool is_free(Register argument) const {
    return argument != anything && places_[argument] == free;
  }
  [[nodiscard]] bool are_known(Words arguments) const {
    return std::none_of(arguments.begin(), arguments.end(), [&](auto one) { return is_free(one); });
  }
  /// Whether a span that has not been gone through holds the values of this register alone.
  [[nodiscard]] bool waits_alone(Register argument) const {
    return argument != anything && places_[argument] < bound &&
           waiting_[places_[argument]].stride == 1;
  }

  Word add(Step step) {
    result_.steps.push_back(std::move(step));
    return static_cast<Word>(result_.steps.size() - 1);
  }

  static Registers at(const Literal& literal, const Columns& columns) {
    Registers arguments(columns.size());
    std::transform(columns.begin(), columns.end(), arguments.begin(),
                   [&](Word column) { return literal.arguments[column]; });
    return arguments;
  }

  /// The known columns are the key, and the free ones the values.
  [[nodiscard]] Layout layout_for(const Literal& literal) const {
    Layout layout;
    for (Word column = 0; column < literal.arguments.size(); ++column) {
      if (const Register argument = literal.arguments[column]; argument != anything) {
        (is_free(argument) ? layout.values : layout.key).push_back(column);
      }
    }
    return layout;
  }

  /// Moves the free ones of these registers to `place`.
  std::vector<Match> matches_for(Words arguments, Word place) {
    std::vector<Match> matches;
    for (Word offset = 0; offset < arguments.size(); ++offset) {
      if (const Register argument = arguments[offset]; argument != anything) {
        matches.push_back({offset, argument, !is_free(argument)});
        places_[argument] = is_free(argument) ? place : places_[argument];
      }
    }
    return matches;
  }

  void go_through(Word place) {
    const Waiting& span = waiting_[place];
    for (const Match& match : span.matches) {
      places_[match.target] = bound;
    }
    result_.takes_input_apart = result_.takes_input_apart || span.step == 0;
    add({.action = Action::Each,
         .source = span.step,
         .matches = span.matches,
         .stride = span.stride,
         .can_repeat = span.can_repeat});
  }

  void bind(Words arguments) {
    for (const Register argument : arguments) {
      if (is_free(argument)) {
        throw std::invalid_argument("a clause of a plan uses a variable that it does not bind");
      }
      if (argument != anything && places_[argument] != bound) {
        go_through(places_[argument]);
      }
    }
  }

  /// The step has left a span with these columns of the literal.
  void await(Word step, const Literal& literal, const Layout& layout) {
    const auto place = static_cast<Word>(waiting_.size());
    const bool can_repeat = result_.steps[step].action == Action::Image;
    waiting_.push_back({step, layout.stride(), matches_for(at(literal, layout.values), place),
                        relations_[literal.relation].size(), can_repeat});
    const std::vector<Match>& matches = waiting_.back().matches;
    if (std::any_of(matches.begin(), matches.end(), [](auto& match) { return match.compares; })) {
      go_through(place);
    }
  }

  static bool ignores(const Literal& literal, const Columns& columns) {
    return std::ranges::count(at(literal, columns), anything) > 0;
  }

  /// Rows that differ only in ignored columns would each repeat the rest of the join. If there are
  /// many, a table of just the `read` columns is scanned.
  const Table& table_to_scan(const Literal& literal, const Columns& read) {
    constexpr double many_repeats = 2;
    StoredRelation& relation = relations_[literal.relation];
    const bool has_carried = carried_ != anything && literal.count(carried_) > 0;
    const Layout* const primary = relation.primary_layout();
    if (rule_.positive.size() > 1 && literal.count(anything) > 0 &&
        (primary == nullptr || ignores(literal, primary->key)) &&
        relation.fan_out(read) >= many_repeats) {
      Layout layout{read, {has_carried ? literal.column_of(carried_) : read.back()}};
      std::erase(layout.key, layout.values[0]);
      return relation.table(layout);
    }
    return has_carried ? relation.primary(literal.column_of(carried_)) : relation.primary();
  }

  void scan(const Literal& literal, bool is_delta) {
    StoredRelation& relation = relations_[literal.relation];
    const Layout by_constants = layout_for(literal);
    if (!is_delta && by_constants.values.empty()) {
      add({});
      test(literal, false);
      return;
    }
    result_.scans_one_group = !is_delta && !by_constants.key.empty();
    const Table& table = result_.scans_one_group ? relation.table(by_constants)
                         : is_delta              ? relation.primary()
                                                 : table_to_scan(literal, by_constants.values);
    const Registers key = at(literal, table.layout().key);
    add({.table = &table,
         .key = result_.scans_one_group ? key : Registers{},
         .matches = matches_for(key, bound),
         .can_repeat = ignores(literal, table.layout().key)});
    await(0, literal, table.layout());
  }

  void join(const Literal& literal) {
    if (rule_.call && is_free(rule_.call->output) && literal.count(rule_.call->output) > 0 &&
        are_known(rule_.call->inputs)) {
      compute();
    }
    if (are_known(literal.arguments)) {
      test(literal, false);
      return;
    }
    const Layout layout = layout_for(literal);
    const Table& table = relations_[literal.relation].table(layout);
    Step step{.action = Action::Find, .table = &table, .key = at(literal, layout.key)};
    if (const Register through = image_through(literal, table); through != anything) {
      step.action = Action::Image;
      step.value = through;
      step.source = waiting_[std::exchange(places_[through], bound)].step;
      result_.takes_input_apart = result_.takes_input_apart || step.source == 0;
    }
    bind(step.key);
    await(add(std::move(step)), literal, layout);
  }

  /// A variable that only leads from a waiting set to small sets of the carried variable.
  [[nodiscard]] Register image_through(const Literal& literal, const Table& table) const {
    constexpr std::size_t small_set = 16;
    const Layout& layout = table.layout();
    if (layout.values.size() != 1 || literal.arguments[layout.values[0]] != carried_ ||
        table.row_count() > small_set * table.group_count()) {
      return anything;
    }
    for (const Word column : layout.key) {
      const Register argument = literal.arguments[column];
      if (waits_alone(argument) && occurrences_[argument] == 2) {
        return argument;
      }
    }
    return anything;
  }

  /// Has the waiting values of the carried variable pass through the step.
  void sift(Step step) {
    bind(step.key);
    step.source = waiting_[places_[carried_]].step;
    waiting_[places_[carried_]].step = add(std::move(step));
  }

  /// Sifts if the relation has the sets for it, or is small enough to repay making them.
  bool sift_by(const Literal& literal, bool negated) {
    if (!waits_alone(carried_) || literal.count(carried_) != 1) {
      return false;
    }
    StoredRelation& relation = relations_[literal.relation];
    Layout layout{layout_for(literal).key, {literal.column_of(carried_)}};
    std::erase(layout.key, layout.values[0]);
    if (relation.primary_layout() != nullptr && relation.existing(layout) == nullptr &&
        2 * relation.size() > waiting_[places_[carried_]].population) {
      return false;
    }
    sift({Action::SiftHas, negated, &relation.table(layout), at(literal, layout.key)});
    return true;
  }

  void test(const Literal& literal, bool negated) {
    if (sift_by(literal, negated)) {
      return;
    }
    bind(literal.arguments);
    StoredRelation& relation = relations_[literal.relation];
    if (literal.arguments.empty() || literal.count(anything) > 0) {
      const Layout layout = layout_for(literal);
      add({Action::Find, negated, &relation.table(layout), at(literal, layout.key)});
      return;
    }
    const Table& table = relation.primary();
    add({Action::Has, negated, &table, at(literal, table.layout().key),
         literal.arguments[table.layout().values[0]]});
  }

  void differ(Register left, Register right) {
    if (left != right && (left == carried_ || right == carried_) && waits_alone(carried_)) {
      sift({.action = Action::SiftDiffer, .key = {left == carried_ ? right : left}});
      return;
    }
    bind(std::array{left, right});
    add({.action = Action::Differ, .key = {left}, .value = right});
  }

  void test_what_is_known() {
    std::erase_if(differences_, [&](const auto& sides) {
      return are_known(std::array{sides.first, sides.second}) &&
             (differ(sides.first, sides.second), true);
    });
    std::erase_if(negations_, [&](const Literal* literal) {
      return are_known(literal->arguments) && (test(*literal, true), true);
    });
  }

  void compute() {
    const Call& call = *rule_.call;
    const Words output(&call.output, 1);
    bind(call.inputs);
    if (are_known(output)) {
      bind(output);
    }
    add({.action = Action::Compute, .key = call.inputs, .matches = matches_for(output, bound)});
    result_.computation = call.computation;
    test_what_is_known();
  }

  void emit() {
    Step step{.action = Action::Emit, .table = &head_, .key = at(rule_.head, head_.layout().key)};
    bind(step.key);
    if (waits_alone(carried_)) {
      step.action = Action::EmitSpan;
      step.source = waiting_[places_[carried_]].step;
    } else if (!head_.layout().values.empty()) {
      step.value = rule_.head.arguments[head_.layout().values[0]];
      bind({&step.value, 1});
    }
    add(std::move(step));
  }

  const Rule& rule_;
  std::span<StoredRelation> relations_;
  const Table& head_;
  /// The variable that the head's sets hold.
  Register carried_ = anything;
  std::vector<Word> occurrences_;
  std::vector<Word> places_;
  std::vector<Waiting> waiting_;
  /// The tests that are still to be placed.
  std::vector<std::pair<Register, Register>> differences_;
  std::vector<const Literal*> negations_;
  Steps result_;
};

}  // namespace

Steps steps_of(const Rule& rule, std::span<StoredRelation> relations,
               std::optional<std::size_t> delta) {
  return StepWriter(rule, relations).write(delta);
}

}  // namespace udl::datalog
