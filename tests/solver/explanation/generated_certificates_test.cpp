// Certificates of random cases verify; and whatever else verifies is true, by the reference.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <sstream>

#include "kernel/internal/programs.hpp"
#include "tests/support/claims.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/cases.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/analysis.hpp"
#include "udl/solver/certify_answers.hpp"

namespace udl::test {
namespace {

std::string certificate_of(Store& store, const Program& program) {
  AnswersCertificate certificate(store, program);
  certificate.add(program.goals.front(), answers(store, program, program.goals.front()));
  return certificate.text();
}

/// Fails the test if something false is accepted. Returns why it is rejected, if it is.
std::string rejection_of(Store& store, const Program& program, const std::string& certificate) {
  const AnswersVerdict verdict = verify_answers(store, program, {"cert", certificate});
  for (const AnswersClaim& claim : verdict.claims) {
    EXPECT_EQ(claimed_answers(store, claim), props::reference(store, program, claim.goal).answers)
        << to_string(store, program) << certificate;
  }
  return verdict.claims.empty() ? to_string(verdict.reason) : "";
}

class Mutator {
 public:
  Mutator(const props::Case& made, std::size_t seed)
      : store_(*made.store), program_(made.program), random_(seed) {}

  /// Drops, copies, moves or alters a line below the header.
  std::string mutated(const std::string& certificate) {
    std::vector<std::string> lines;
    std::istringstream stream(certificate);
    for (std::string line; std::getline(stream, line);) {
      lines.push_back(line);
    }
    const auto any_line = [&] { return lines.begin() + 2 + below(lines.size() - 3); };
    const auto line = any_line();
    switch (below(5)) {
      case 0:
        lines.erase(line);
        break;
      case 1:
        std::iter_swap(line, any_line());
        break;
      case 2:
        lines.insert(any_line(), altered(*line));
        break;
      default:
        *line = altered(*line);
    }
    std::string text;
    for (const std::string& each : lines) {
      text += each + "\n";
    }
    return text;
  }

  /// Its own certificate is right in itself, so only the program can tell that it is wrong.
  Program with_less() {
    Program less = program_;
    std::vector<Term> facts = facts_of(store_, less.facts);
    if (!facts.empty() && below(2) == 0) {
      facts.erase(facts.begin() + below(facts.size()));
      less.facts.clear();
      std::ranges::for_each(facts, [&](Term fact) { add_fact(store_, less.facts, fact); });
    } else if (!less.rules.empty()) {
      Rule& rule = less.rules[below(less.rules.size())];
      below(2) == 0 ? rule.body.updates.clear() : void(rule.body.test = falsity);
    }
    return less;
  }

 private:
  std::ptrdiff_t below(std::size_t bound) { return static_cast<std::ptrdiff_t>(random_() % bound); }

  std::string altered(std::string line) {
    std::vector<std::string> words{"_", "other1"};
    for (const Symbol constant : constants_of(store_, program_)) {
      words.push_back(to_string(store_, as_constant(constant)));
    }
    const std::size_t from = line.find_first_of("+-(=,", below(line.size()));
    if (from == std::string::npos) {
      return line;
    }
    if (line[from] == '+' || line[from] == '-') {
      const bool flips = below(2) == 0;
      return flips ? line.replace(from, 1, line[from] == '+' ? "-" : "+")
                   : line.substr(0, from - 2);
    }
    const std::size_t end = std::min(line.find_first_of(",)", from + 1), line.size());
    return line.replace(from + 1, end - from - 1, words[below(words.size())]);
  }

  Store& store_;
  const Program& program_;
  std::mt19937_64 random_;
};

bool has_certificate(const Store& store, const Program& program) {
  return program.universe.is_finite() ||
         admissibility(store, program, program.goals.front()).admissible;
}

TEST(GeneratedCertificates, VerifyAndTheirMutantsAreRejectedOrTrue) {
  const std::size_t cases = scaled(1000);
  std::size_t certified = 0;
  std::size_t rejected_mutants = 0;
  std::size_t rejected_for_other_programs = 0;
  for (std::size_t index = 0; index < cases && !HasFailure(); ++index) {
    const props::Case made = props::generate_case({}, 4, index);
    Store& store = *made.store;
    if (!has_certificate(store, made.program)) {
      continue;
    }
    SCOPED_TRACE(to_string(store, made.program));
    const std::string certificate = certificate_of(store, made.program);
    ASSERT_EQ(rejection_of(store, made.program, certificate), "") << certificate;
    ++certified;
    Mutator mutator(made, index);
    for (int round = 0; round < 8; ++round) {
      const std::string once = mutator.mutated(certificate);
      rejected_mutants += !rejection_of(store, made.program, once).empty();
    }
    for (int round = 0; round < 2; ++round) {
      const Program less = mutator.with_less();
      rejected_for_other_programs += !rejection_of(store, less, certificate).empty();
      if (has_certificate(store, less)) {
        rejection_of(store, made.program, certificate_of(store, less));
      }
    }
  }
  EXPECT_GT(certified, cases / 2);
  EXPECT_GT(rejected_mutants, 2 * certified);
  EXPECT_GT(rejected_for_other_programs, certified / 4);
  RecordProperty("tally", testing::PrintToString(std::vector{certified, rejected_mutants,
                                                             rejected_for_other_programs}));
}

// The named constants alone satisfy the rules as a closed world, which the open universe is not.
TEST(GeneratedCertificates, ForAFiniteUniverseProveNothingFalseOfTheOpenOne) {
  const std::size_t cases = scaled(500);
  std::size_t rejected = 0;
  for (std::size_t index = 0; index < cases && !HasFailure(); ++index) {
    const props::Case made =
        props::generate_case({.universes = props::Universes::Finite}, 5, index);
    std::string certificate = certificate_of(*made.store, made.program);
    certificate.replace(certificate.find("finite"), 6, "open");
    Program open = made.program;
    open.universe = {};
    rejected += !rejection_of(*made.store, open, certificate).empty();
  }
  EXPECT_GT(rejected, cases / 20);
  EXPECT_LT(rejected, cases);
}

}  // namespace
}  // namespace udl::test
