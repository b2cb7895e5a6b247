#include "solver/src/engine/datalog/runner.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {

bool Runner::is_stale(const Variant& variant) const {
  for (std::size_t atom = 0; atom < variant.sizes.size(); ++atom) {
    const std::size_t size = relations_[variant.rule->positive[atom].relation].size();
    if (size > tuning::growth_to_replan * variant.sizes[atom] + tuning::rows_to_replan) {
      return true;
    }
  }
  return variant.loops.code.empty();
}

Slices Runner::whole_input(const Loops& loops) {
  const Instruction& scan = loops.code[0];
  whole_.clear();
  if (scan.index == nullptr) {
    whole_.push_back({});
  } else if (loops.scans_one_group) {
    std::vector<Word> key;
    for (const Register constant : scan.key) {
      key.push_back(loops.registers[constant]);
    }
    if (const GroupId id = scan.index->find(key.data()); id.exists()) {
      whole_.push_back({id, 0, scan.index->group(id).size()});
    }
  } else {
    scan.index->list_seen(whole_);
  }
  return whole_;
}

std::size_t Runner::join(const Rule& rule, const Loops& loops, Slices input) {
  if (loops.takes_input_apart) {
    input = shortened(input, loops.code[0].index->layout().stride(), short_);
  }
  ChunkQueue chunks(input.size(), tuning::most_prefetched, pipeline_.threads());
  const Sharing sharing = rule.delay > 0 ? Sharing::Isolated
                          : rule.call    ? Sharing::Alone
                                         : Sharing::Free;
  std::array<bool, most_shards> started{};
  const auto produce = [&](Producer producer) {
    Join& join = joins_[producer.thread];
    if (!std::exchange(started[producer.thread], true)) {
      join.start(loops, input, chunks, producer.thread);
    }
    // Forgetting would cost time without bound, so what a join remembers is limited as rows are.
    if (join.remembered() > tuning::remembered_keys_always_allowed) {
      pipeline_.check_rows(join.remembered());
    }
    return join.resume(producer);
  };
  Index& head = relations_[rule.head.relation].primary();
  const std::size_t added = pipeline_.fill(head, RowSource::Derived, sharing, produce);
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
  pipeline_.work_on(relations_[rule.head.relation].declared());
  if (is_stale(variant)) {
    pipeline_.check();
    variant.loops = compile_loops(rule, relations_, variant.delta, optimisations_);
    variant.sizes.resize(rule.positive.size());
    std::transform(rule.positive.begin(), rule.positive.end(), variant.sizes.begin(), size_of);
  }
  const std::size_t added =
      join(rule, variant.loops, variant.delta ? input : whole_input(variant.loops));
  ClauseCost& cost = costs_[rule.clause];
  cost.time += std::chrono::steady_clock::now() - start;
  cost.rounds += 1;
  cost.rows += added;
  return added > 0;
}

}  // namespace udl::datalog
