// Access policies and firewall lists of any length, with their variables' domains.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "udl/solver/constraints.hpp"

namespace udl::test {

class RuleSets {
 public:
  RuleSets(Store& store, unsigned seed) : store_(store), random_(seed) {
    std::ranges::generate(sites_, [this] { return below(1 << 16) << 16; });
  }

  /// Eight attributes of 2 to 50 values.
  Term attributes() {
    std::vector<Term> domains;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      std::vector<Term> values;
      for (std::int64_t j = 0; j < sizes[i]; ++j) {
        values.push_back(value(i, j));
      }
      domains.push_back(store_.in(attribute(i), store_.set(values)));
    }
    return store_.conjunction(domains);
  }

  /// Tests three to six attributes.
  Term policy_rule() { return rule_on(3 + below(4)); }

  /// Each attribute is a wildcard half of the time, but at least three are tested.
  Term loose_rule() {
    std::int64_t tested = 0;
    while (tested < 3) {
      tested = std::ranges::count_if(sizes, [this](std::int64_t) { return chance(50); });
    }
    return rule_on(tested);
  }

  Term packets() {
    return parse_constraint(store_,
                            "Src in 0..4294967295, Dst in 0..4294967295, Sport in 0..65535, "
                            "Dport in 0..65535, Proto in {tcp, udp, icmp}");
  }

  /// Tests address prefixes within 40 sites, ports and a protocol.
  Term packet_rule() {
    std::vector<Term> tests{prefix("Dst")};
    const auto sometimes = [&](int percent, Term test) {
      tests.push_back(chance(percent) ? test : truth);
    };
    sometimes(60, prefix("Src"));
    sometimes(10, within("Sport", 1024, 65535));
    sometimes(
        90, store_.equal(store_.variable("Proto"), store_.constant(below(3) > 0 ? "tcp" : "udp")));
    sometimes(90, destination_ports());
    return store_.conjunction(tests);
  }

  /// Says that one of the rules matches.
  Term any_of(std::size_t count, Term (RuleSets::*rule)()) {
    std::vector<Term> rules(count);
    std::ranges::generate(rules, [&] { return (this->*rule)(); });
    return store_.disjunction(rules);
  }

  std::vector<MatchRule> packet_list(std::size_t count) {
    std::vector<MatchRule> rules(count);
    std::ranges::generate(rules, [this] { return MatchRule{packet_rule(), chance(60)}; });
    return rules;
  }

 private:
  static constexpr std::array<std::int64_t, 8> sizes{3, 8, 20, 50, 2, 4, 10, 30};

  std::int64_t below(std::int64_t count) { return static_cast<std::int64_t>(random_()) % count; }
  bool chance(int percent) { return below(100) < percent; }
  std::int64_t one_of(const auto& items) {
    return items[static_cast<std::size_t>(below(std::ssize(items)))];
  }

  Term attribute(std::size_t number) { return store_.variable(fmt::format("A{}", number)); }
  Term value(std::size_t attribute, std::int64_t number) {
    return store_.constant(fmt::format("v{}_{}", attribute, number));
  }

  Term rule_on(std::int64_t tested) {
    std::vector<Term> tests;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      if (below(static_cast<std::int64_t>(sizes.size() - i)) < tested - std::ssize(tests)) {
        tests.push_back(store_.equal(attribute(i), value(i, below(sizes[i]))));
      }
    }
    return store_.conjunction(tests);
  }

  Term within(const char* variable, std::int64_t low, std::int64_t high) {
    return store_.in(store_.variable(variable), store_.range(low, high));
  }

  Term prefix(const char* variable) {
    const std::int64_t addresses = one_of(std::array{1, 1, 1 << 8, 1 << 8, 1 << 16});
    const std::int64_t site = one_of(sites_);
    const std::int64_t low = (site + below(1 << 12)) / addresses * addresses;
    return within(variable, low, low + addresses - 1);
  }

  Term destination_ports() {
    const std::int64_t port =
        one_of(std::array<std::int64_t, 8>{22, 25, 53, 80, 443, 3306, 8080, below(60'000)});
    const std::int64_t kind = below(6);
    return kind == 0 ? within("Dport", 0, 1023)
                     : within("Dport", port, kind == 1 ? port + 99 : port);
  }

  Store& store_;
  std::mt19937 random_;
  std::array<std::int64_t, 40> sites_{};
};

}  // namespace udl::test
