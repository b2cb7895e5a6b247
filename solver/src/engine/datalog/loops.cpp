#include "solver/src/engine/datalog/loops.hpp"

#include "solver/src/engine/datalog/generic_join.hpp"
#include "solver/src/engine/datalog/join_order.hpp"
#include "solver/src/engine/datalog/link_loops.hpp"
#include "solver/src/engine/datalog/write_loops.hpp"

namespace udl::datalog {
namespace {

/// The variable that the head's sets hold, if there is one.
Register carried_variable(const Rule& rule, const Layout& head) {
  const Register value = head.values.empty() ? anything : rule.head.arguments[head.values[0]];
  return rule.is_variable(value) && rule.head.count(value) == 1 ? value : anything;
}

}  // namespace

Loops compile_loops(const Rule& rule, std::span<StoredRelation> relations,
                    std::optional<std::size_t> delta, JoinMethod method,
                    Optimisations& optimisations) {
  const Layout& head = relations[rule.head.relation].primary().layout();
  const Register carried =
      optimisations.is_on(Optimisation::JoinSets) ? carried_variable(rule, head) : anything;
  const JoinOrder written = written_order(rule, delta);
  JoinOrder order = optimisations.is_on(Optimisation::OrderJoins)
                        ? join_order(rule, relations, delta, carried)
                        : written;
  const bool skips = optimisations.is_on(Optimisation::SkipRepeats);
  order.binds_head_first = order.binds_head_first && skips;
  if (method == JoinMethod::Generic) {
    order.variables = variable_order(rule, order.atoms, carried);
  }
  Loops loops = write_loops(rule, relations, order, delta.has_value(),
                            order.binds_head_first ? anything : carried);
  const bool skipped = link_loops(loops, skips);

  const auto text = [&] { return optimisations.text_of(rule, order.atoms); };
  if (rule.positive.size() > 1) {
    optimisations.record(Optimisation::OrderJoins, order.atoms != written.atoms, text);
  }
  if (!order.variables.empty()) {
    optimisations.record(Optimisation::GenericJoin, true, [&] {
      return text() + " % then by " + optimisations.listed(rule, order.variables);
    });
  }
  if (loops.code.back().opcode == Opcode::EmitSpan) {
    optimisations.record(Optimisation::JoinSets, true, text);
  }
  if (skipped) {
    optimisations.record(Optimisation::SkipRepeats, true, text);
  }
  return loops;
}

}  // namespace udl::datalog
