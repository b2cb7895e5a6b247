#include <udl/solver/constraints.hpp>

#include <iostream>
#include <vector>

int main() {
  udl::Store store;
  const udl::Background packets(store, "Proto in {tcp, udp, icmp}, Port in 0..65535");
  const std::vector<udl::MatchRule> rules{{packets.parse("Proto = tcp, Port = 23"), false},
                                          {packets.parse("Proto = tcp, Port < 1024"), true},
                                          {packets.parse("Proto = tcp, Port in 22..23"), true},
                                          {packets.parse("Proto = udp, Port = 53"), true}};

  const udl::Term dropped = store.negation(udl::first_match(store, rules));
  std::cout << "accepts " << udl::to_string(store, packets.neg(dropped)) << '\n';

  udl::Term unmatched = udl::truth;
  for (const udl::MatchRule& rule : rules) {
    if (!packets.witness(store.conjunction({unmatched, rule.condition}))) {
      std::cout << "never fires: " << udl::to_string(store, rule.condition) << '\n';
    }
    unmatched = store.conjunction({unmatched, store.negation(rule.condition)});
  }
}
