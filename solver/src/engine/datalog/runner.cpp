#include "solver/src/engine/datalog/runner.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <utility>

#include "solver/src/engine/datalog/generic_join.hpp"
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

void Runner::compile(Variant& variant) {
  pipeline_.check();
  variant.loops =
      compile_loops(*variant.rule, relations_, variant.delta, variant.method, optimisations_);
  variant.sizes.clear();
  for (const Literal& literal : variant.rule->positive) {
    variant.sizes.push_back(relations_[literal.relation].size());
  }
}

// They are linear in the input, so a join that wastes them all is still worst-case optimal.
std::size_t Runner::binary_steps_allowed(const Rule& rule) const {
  std::size_t rows = 0;
  for (const Literal& literal : rule.positive) {
    rows += relations_[literal.relation].size();
  }
  return rows < tuning::fewest_rows_to_try_binary ? 0 : tuning::binary_steps_per_row * rows;
}

std::size_t Runner::join(Variant& variant, Slices input, std::size_t max_steps) {
  if (is_stale(variant)) {
    compile(variant);
  }
  const Rule& rule = *variant.rule;
  const Loops& loops = variant.loops;
  if (!variant.delta) {
    input = whole_input(loops);
  }
  if (loops.takes_input_apart) {
    input = shortened(input, loops.code[0].index->layout().stride(), short_);
  }
  ChunkQueue chunks(input.size(), tuning::most_prefetched, pipeline_.threads());
  const Sharing sharing = rule.delay > 0 ? Sharing::Isolated
                          : rule.call    ? Sharing::Alone
                                         : Sharing::Free;
  std::array<bool, most_shards> started{};
  alignas(cache_line) std::atomic<std::size_t> steps = variant.steps;
  const auto produce = [&](Producer producer) {
    Join& join = joins_[producer.thread];
    if (!std::exchange(started[producer.thread], true)) {
      join.start(loops, input, chunks, producer.thread);
    }
    // Forgetting would cost time without bound, so what a join remembers is limited as rows are.
    if (join.remembered() > tuning::remembered_keys_always_allowed) {
      pipeline_.check_rows(join.remembered());
    }
    const bool more = join.resume(producer);
    return (steps += join.steps()) < max_steps && more;
  };
  Index& head = relations_[rule.head.relation].primary();
  const std::size_t added = pipeline_.fill(head, RowSource::Derived, sharing, produce);
  for (Join& join : joins_) {
    join.forget();
  }
  variant.steps = steps;
  return added;
}

std::size_t Runner::derive(Variant& variant, Slices input) {
  const Rule& rule = *variant.rule;
  if (variant.loops.code.empty()) {
    variant.may_turn_generic = optimisations_.is_on(Optimisation::GenericJoin) && is_cyclic(rule);
  }
  const std::size_t allowed = variant.may_turn_generic ? binary_steps_allowed(rule) : SIZE_MAX;
  std::size_t added = variant.steps < allowed ? join(variant, input, allowed) : 0;
  if (variant.steps >= allowed) {
    variant = {.rule = &rule, .delta = variant.delta, .method = JoinMethod::Generic};
    added += join(variant, input, SIZE_MAX);
  }
  return added;
}

std::size_t Runner::look_up(const Variant& variant, Slices input) {
  const Rule& rule = *variant.rule;
  StoredRelation& asked = relations_[rule.positive[0].relation];
  const Index& index = asked.primary();
  if (!variant.delta) {
    whole_.clear();
    index.list_seen(whole_);
    input = whole_;
  }
  Rows keys(asked.arity());
  std::vector<Word> key(asked.arity());
  for (const Slice& slice : input) {
    for (const Word value :
         index.group(slice.group).values().first(slice.end).subspan(slice.begin)) {
      index.layout().assemble(index.key(slice.group), value, key.data());
      std::ranges::transform(key, keys.extend(1).begin(), [](Word word) { return Symbol{word}; });
    }
  }
  return relations_[rule.head.relation].add((*rule.lookup)(keys));
}

bool Runner::run(Variant& variant, Slices input) {
  const Rule& rule = *variant.rule;
  const auto size_of = [&](const Literal& literal) { return relations_[literal.relation].size(); };
  if (!std::all_of(rule.positive.begin(), rule.positive.end(), size_of)) {
    return false;
  }
  const auto start = std::chrono::steady_clock::now();
  pipeline_.work_on(relations_[rule.head.relation].declared());
  const std::size_t added =
      rule.lookup == nullptr ? derive(variant, input) : look_up(variant, input);
  ClauseCost& cost = costs_[rule.clause];
  cost.time += std::chrono::steady_clock::now() - start;
  cost.rounds += 1;
  cost.rows += added;
  return added > 0;
}

}  // namespace udl::datalog
