// A program, then a certificate of answers: whatever is accepted is what the reference finds.
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "tests/support/claims.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::fuzz {
namespace {

void check_answers(std::string_view text) {
  const std::size_t start = text.find("udl-certificate");
  if (start == std::string_view::npos) {
    return;
  }
  const Limits limits{.max_size = 20'000, .max_rows = 20'000};
  Store store;
  Program program;
  AnswersVerdict verdict;
  try {
    program = parse_program(store, text.substr(0, start));
    verdict = verify_answers(store, program, {"fuzz", std::string(text.substr(start))}, limits);
  } catch (const Error&) {
    return;
  }
  for (const AnswersClaim& claim : verdict.claims) {
    try {
      if (test::claimed_answers(store, claim) !=
          props::reference(store, program, claim.goal, limits).answers) {
        throw std::logic_error("false answers are accepted");
      }
    } catch (const LimitReached&) {
      continue;
    }
  }
}

}  // namespace
}  // namespace udl::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  udl::fuzz::check_answers({reinterpret_cast<const char*>(data), size});
  return 0;
}
