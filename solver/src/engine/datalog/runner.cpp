#include "solver/src/engine/datalog/runner.hpp"

#include <algorithm>
#include <chrono>

namespace udl::datalog {

/// Steps are chosen again whenever a relation that they read has grown a few times over.
bool Runner::is_stale(const Variant& variant) const {
  constexpr std::size_t growth = 3;
  constexpr std::size_t few_rows = 32;
  for (std::size_t atom = 0; atom < variant.sizes.size(); ++atom) {
    const std::size_t size = relations_[variant.rule->positive[atom].relation].size();
    if (size > growth * variant.sizes[atom] + few_rows) {
      return true;
    }
  }
  return variant.steps.steps.empty();
}

Slices Runner::whole_input(const Steps& steps) {
  const Step& scan = steps.steps[0];
  whole_.clear();
  if (scan.table == nullptr) {
    whole_.push_back({});
  } else if (steps.scans_one_group) {
    std::vector<Word> key;
    for (const Register constant : scan.key) {
      key.push_back(steps.registers[constant]);
    }
    if (const GroupId id = scan.table->find(key.data()); id.exists()) {
      whole_.push_back({id, 0, scan.table->group(id).size()});
    }
  } else {
    scan.table->list_seen(whole_);
  }
  return whole_;
}

std::size_t Runner::join(const Rule& rule, const Steps& steps, Slices input) {
  if (steps.takes_input_apart) {
    input = shortened(input, steps.steps[0].table->layout().stride(), short_);
  }
  Dealer dealer(input.size(), Table::most_warmed, pipeline_.threads());
  const Sharing sharing = rule.delay > 0 ? Sharing::Isolated
                          : rule.call    ? Sharing::Alone
                                         : Sharing::Free;
  std::array<bool, most_shards> started{};
  const std::size_t added = pipeline_.pump(relations_[rule.head.relation].primary(),
                                           RowSource::Derived, sharing, [&](Shift shift) {
                                             Join& join = joins_[shift.member];
                                             if (!std::exchange(started[shift.member], true)) {
                                               join.start(steps, input, dealer, shift.member);
                                             }
                                             // Forgetting would cost time without bound, so what a
                                             // join remembers is limited as rows are.
                                             pipeline_.check_remembered(join.remembered());
                                             return join.resume(shift);
                                           });
  for (Join& join : joins_) {
    join.forget();
  }
  return added;
}

bool Runner::run(Variant& variant, Slices input) {
  const Rule& rule = *variant.rule;
  const auto size_of = [&](const Literal& literal) { return relations_[literal.relation].size(); };
  if (!std::all_of(rule.positive.begin(), rule.positive.end(), size_of)) {
    return false;
  }
  const auto start = std::chrono::steady_clock::now();
  pipeline_.work_on(*declared_[rule.head.relation]);
  if (is_stale(variant)) {
    pipeline_.check();
    variant.steps = steps_of(rule, relations_, variant.delta);
    variant.sizes.resize(rule.positive.size());
    std::transform(rule.positive.begin(), rule.positive.end(), variant.sizes.begin(), size_of);
  }
  const std::size_t added =
      join(rule, variant.steps, variant.delta ? input : whole_input(variant.steps));
  ClauseCost& cost = costs_[rule.clause];
  cost.time += std::chrono::steady_clock::now() - start;
  cost.rounds += 1;
  cost.rows += added;
  return added > 0;
}

}  // namespace udl::datalog
