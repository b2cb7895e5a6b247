#include "solver/src/engine/datalog/write_loops.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

/// A span that no Each has gone through yet.
struct PendingSpan {
  Word instruction = 0;
  Word stride = 1;
  std::vector<Match> matches{};
  /// The size of the relation that it comes from.
  std::size_t population = 0;
};

class LoopWriter {
 public:
  LoopWriter(const Rule& rule, std::span<StoredRelation> relations, Register carried)
      : rule_(rule),
        relations_(relations),
        head_(relations[rule.head.relation].primary()),
        carried_(carried),
        occurrences_(rule.occurrences()),
        places_(rule.terms.size(), free),
        differences_(rule.different) {
    for (Register argument = 0; argument < places_.size(); ++argument) {
      places_[argument] = rule.is_constant(argument) ? bound : free;
      result_.registers.push_back(static_cast<Word>(symbol_of(rule.terms[argument])));
    }
    for (const Literal& literal : rule.negative) {
      negations_.push_back(&literal);
    }
    result_.code.reserve(2 * rule.positive.size() + rule.negative.size() + 2);
  }

  Loops write(const JoinOrder& order, bool has_delta) {
    if (rule_.positive.empty()) {
      add({});
    } else {
      scan(rule_.positive[order.atoms[0]], has_delta);
    }
    use_what_is_known(order);
    if (order.variables.empty()) {
      join_atoms(order);
    } else {
      join_variables(order);
    }
    if (rule_.call && result_.computation == nullptr) {
      compute();
    }
    if (!negations_.empty() || !differences_.empty()) {
      throw std::invalid_argument("a clause of a plan tests a variable that it does not bind");
    }
    emit();
    return std::move(result_);
  }

 private:
  /// A register's place is one of these, or a position in `pending_`.
  static constexpr Word free = no_word;
  static constexpr Word bound = no_word - 1;

  [[nodiscard]] bool is_free(Register argument) const {
    return argument != anything && places_[argument] == free;
  }
  [[nodiscard]] bool are_known(Words arguments) const {
    return std::none_of(arguments.begin(), arguments.end(), [&](auto one) { return is_free(one); });
  }
  /// Whether a span that has not been gone through holds the values of this register alone.
  [[nodiscard]] bool is_pending_alone(Register argument) const {
    return argument != anything && places_[argument] < bound &&
           pending_[places_[argument]].stride == 1;
  }

  Word add(Instruction instruction) {
    result_.code.push_back(std::move(instruction));
    return static_cast<Word>(result_.code.size() - 1);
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
    const PendingSpan& span = pending_[place];
    for (const Match& match : span.matches) {
      places_[match.target] = bound;
    }
    result_.takes_input_apart = result_.takes_input_apart || span.instruction == 0;
    add({.opcode = Opcode::Each,
         .source = span.instruction,
         .matches = span.matches,
         .stride = span.stride});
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

  /// The instruction has left a span with these columns of the literal.
  void add_pending(Word instruction, const Literal& literal, const Layout& layout) {
    const auto place = static_cast<Word>(pending_.size());
    pending_.push_back({instruction, layout.stride(),
                        matches_for(at(literal, layout.values), place),
                        relations_[literal.relation].size()});
    const std::vector<Match>& matches = pending_.back().matches;
    if (std::any_of(matches.begin(), matches.end(), [](auto& match) { return match.compares; })) {
      go_through(place);
    }
  }

  /// Rows that differ only in ignored columns would each repeat the rest of the join. If there are
  /// many, an index of just the `read` columns is scanned.
  const Index& index_to_scan(const Literal& literal, const Columns& read) {
    StoredRelation& relation = relations_[literal.relation];
    const bool has_carried = carried_ != anything && literal.count(carried_) > 0;
    const Layout* const primary = relation.primary_layout();
    if (rule_.positive.size() > 1 && literal.count(anything) > 0 &&
        (primary == nullptr || std::ranges::count(at(literal, primary->key), anything) > 0) &&
        relation.fan_out(read) >= tuning::repeats_to_project) {
      Layout layout{read, {has_carried ? literal.column_of(carried_) : read.back()}};
      std::erase(layout.key, layout.values[0]);
      return relation.index(layout);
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
    const Index& index = result_.scans_one_group ? relation.index(by_constants)
                         : is_delta              ? relation.primary()
                                                 : index_to_scan(literal, by_constants.values);
    const Registers key = at(literal, index.layout().key);
    add({.index = &index,
         .key = result_.scans_one_group ? key : Registers{},
         .matches = matches_for(key, bound)});
    add_pending(0, literal, index.layout());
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
    const Index& index = relations_[literal.relation].index(layout);
    Instruction instruction{
        .opcode = Opcode::Find, .index = &index, .key = at(literal, layout.key)};
    if (const Register through = image_through(literal, index); through != anything) {
      instruction.opcode = Opcode::Image;
      instruction.value = through;
      instruction.source = pending_[std::exchange(places_[through], bound)].instruction;
      result_.takes_input_apart = result_.takes_input_apart || instruction.source == 0;
    }
    bind(instruction.key);
    add_pending(add(std::move(instruction)), literal, layout);
  }

  void join_atoms(const JoinOrder& order) {
    for (std::size_t place = 1; place < order.atoms.size(); ++place) {
      join(rule_.positive[order.atoms[place]]);
      use_what_is_known(order);
    }
  }

  // An atom is looked up as soon as it knows more. The AGM bound needs that, since an atom with no
  // rows left must stop the join before it goes through the values of other variables.
  void join_variables(const JoinOrder& order) {
    const auto others = std::span(order.atoms).subspan(1);
    std::vector<Word> finds(rule_.positive.size(), no_word);
    for (const std::size_t atom : others) {
      finds[atom] = find_next(rule_.positive[atom], order.variables);
    }
    use_what_is_known(order);
    for (const Register variable : order.variables) {
      std::vector<std::size_t> atoms;
      std::ranges::copy_if(others, std::back_inserter(atoms), [&](std::size_t atom) {
        return rule_.positive[atom].count(variable) > 0;
      });
      intersect(variable, atoms, finds);
      if (variable != carried_ || variable != order.variables.back()) {
        bind({&variable, 1});
      }
      for (const std::size_t atom : atoms) {
        // The intersection has looked at only one column with the variable.
        const Literal& literal = rule_.positive[atom];
        if (!are_known(literal.arguments) || literal.count(variable) > 1) {
          finds[atom] = find_next(literal, order.variables);
        }
      }
      use_what_is_known(order);
    }
  }

  /// Returns a Find of the values that the literal allows for the first of `variables` that is free
  /// in it. If there is none, the literal is joined as in a binary join.
  Word find_next(const Literal& literal, Words variables) {
    const auto next = std::ranges::find_if(variables, [&](Register variable) {
      return is_free(variable) && literal.count(variable) > 0;
    });
    if (next == variables.end()) {
      join(literal);
      return no_word;
    }
    const Layout layout{layout_for(literal).key, {literal.column_of(*next)}};
    const Registers key = at(literal, layout.key);
    bind(key);
    return add(
        {.opcode = Opcode::Find, .index = &relations_[literal.relation].index(layout), .key = key});
  }

  void intersect(Register variable, std::span<const std::size_t> atoms, Words finds) {
    Instruction instruction{.opcode = Opcode::Intersect};
    std::size_t population = SIZE_MAX;
    for (const std::size_t atom : atoms) {
      instruction.sets.push_back(finds[atom]);
      population = std::min(population, relations_[rule_.positive[atom].relation].size());
    }
    const auto place = static_cast<Word>(pending_.size());
    pending_.push_back(
        {add(std::move(instruction)), 1, matches_for({&variable, 1}, place), population});
  }

  /// A variable that only leads from a pending set to small sets of the carried variable.
  [[nodiscard]] Register image_through(const Literal& literal, const Index& index) const {
    const Layout& layout = index.layout();
    if (layout.values.size() != 1 || literal.arguments[layout.values[0]] != carried_ ||
        index.row_count() > tuning::largest_gathered_set * index.group_count()) {
      return anything;
    }
    for (const Word column : layout.key) {
      const Register argument = literal.arguments[column];
      if (is_pending_alone(argument) && occurrences_[argument] == 2) {
        return argument;
      }
    }
    return anything;
  }

  /// Has the pending values of the carried variable pass through the instruction.
  void filter(Instruction instruction) {
    bind(instruction.key);
    instruction.source = pending_[places_[carried_]].instruction;
    pending_[places_[carried_]].instruction = add(std::move(instruction));
  }

  /// Filters if the relation has the sets for it, or is small enough to repay making them.
  bool filter_by(const Literal& literal, bool negated) {
    if (!is_pending_alone(carried_) || literal.count(carried_) != 1) {
      return false;
    }
    StoredRelation& relation = relations_[literal.relation];
    Layout layout{layout_for(literal).key, {literal.column_of(carried_)}};
    std::erase(layout.key, layout.values[0]);
    if (relation.primary_layout() != nullptr && relation.existing(layout) == nullptr &&
        2 * relation.size() > pending_[places_[carried_]].population) {
      return false;
    }
    filter({Opcode::FilterHas, negated, &relation.index(layout), at(literal, layout.key)});
    return true;
  }

  void test(const Literal& literal, bool negated) {
    if (filter_by(literal, negated)) {
      return;
    }
    bind(literal.arguments);
    StoredRelation& relation = relations_[literal.relation];
    if (literal.arguments.empty() || literal.count(anything) > 0) {
      const Layout layout = layout_for(literal);
      add({Opcode::Find, negated, &relation.index(layout), at(literal, layout.key)});
      return;
    }
    const Index& index = relation.primary();
    add({Opcode::Has, negated, &index, at(literal, index.layout().key),
         literal.arguments[index.layout().values[0]]});
  }

  void differ(Register left, Register right) {
    if (left != right && (left == carried_ || right == carried_) && is_pending_alone(carried_)) {
      filter({.opcode = Opcode::FilterDiffer, .key = {left == carried_ ? right : left}});
      return;
    }
    bind(std::array{left, right});
    add({.opcode = Opcode::Differ, .key = {left}, .value = right});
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

  void use_what_is_known(const JoinOrder& order) {
    if (order.binds_head_first && are_known(rule_.head.arguments)) {
      bind(rule_.head.arguments);
    }
    test_what_is_known();
  }

  void compute() {
    const Call& call = *rule_.call;
    const Words output(&call.output, 1);
    bind(call.inputs);
    if (are_known(output)) {
      bind(output);
    }
    add({.opcode = Opcode::Compute, .key = call.inputs, .matches = matches_for(output, bound)});
    result_.computation = call.computation;
    test_what_is_known();
  }

  void emit() {
    Instruction instruction{
        .opcode = Opcode::Emit, .index = &head_, .key = at(rule_.head, head_.layout().key)};
    bind(instruction.key);
    if (is_pending_alone(carried_)) {
      instruction.opcode = Opcode::EmitSpan;
      instruction.source = pending_[places_[carried_]].instruction;
    } else if (!head_.layout().values.empty()) {
      instruction.value = rule_.head.arguments[head_.layout().values[0]];
      bind({&instruction.value, 1});
    }
    add(std::move(instruction));
  }

  const Rule& rule_;
  std::span<StoredRelation> relations_;
  const Index& head_;
  Register carried_;
  std::vector<Word> occurrences_;
  std::vector<Word> places_;
  std::vector<PendingSpan> pending_;
  /// The tests that are still to be placed.
  std::vector<std::pair<Register, Register>> differences_;
  std::vector<const Literal*> negations_;
  Loops result_;
};

}  // namespace

Loops write_loops(const Rule& rule, std::span<StoredRelation> relations, const JoinOrder& order,
                  bool has_delta, Register carried) {
  return LoopWriter(rule, relations, carried).write(order, has_delta);
}

}  // namespace udl::datalog
