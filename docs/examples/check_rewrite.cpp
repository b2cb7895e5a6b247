#include <udl/kernel/syntax.hpp>
#include <udl/props/reference.hpp>
#include <udl/props/validate.hpp>

#include <algorithm>
#include <iostream>

// A rule that calls its own head derives nothing new, so drop it. Or does it?
udl::Program rewrite(udl::Program program) {
  std::erase_if(program.rules, [](const udl::Rule& rule) {
    return std::ranges::count(rule.body.atoms, rule.head) > 0;
  });
  return program;
}

std::optional<udl::props::Fault> keeps_answers(const udl::props::Case& given) {
  const auto before = udl::props::reference(*given.store, given.program, given.goal());
  const auto after = udl::props::reference(*given.store, rewrite(given.program), given.goal());
  if (before.answers == after.answers) {
    return std::nullopt;
  }
  return udl::props::Fault{"the rewrite changes the answers"};
}

int main() {
  const auto tally =
      udl::props::validate(keeps_answers, {.universes = udl::props::Universes::Finite});
  if (const auto& found = tally.counterexample) {
    std::cout << found->fault.complaint << " of\n"
              << udl::to_string(*found->shrunk.store, found->shrunk.program);
  } else {
    std::cout << tally.passed << " cases passed\n";
  }
}
