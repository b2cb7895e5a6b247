// Z3's `.datalog` format. Its constants are the numerals of one finite sort: an integer is itself,
// and any other constant gets a number that is free. (Its strings would share those numbers.)
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "props/src/engines/targets/notation.hpp"
#include "props/src/engines/targets/targets.hpp"

namespace udl::engines {
namespace {

class Numerals {
 public:
  Numerals(const Store& store, const Program& program) {
    auto constants = constants_of(store, program);
    std::ranges::copy(program.universe.constants(), std::back_inserter(constants));
    for (const Symbol constant : constants) {
      if (const std::string text(store.text(constant)); is_numeral(text, 9) && text[0] != '-') {
        taken_.insert(numbers_[text] = std::stoul(text));
      }
    }
  }

  std::string of(std::string_view text) {
    const auto [entry, added] = numbers_.emplace(text, 0);
    if (added) {
      while (!taken_.insert(next_).second) {
        ++next_;
      }
      entry->second = next_;
      legend_ += fmt::format("# {} stands for ", next_);
      append_constant(legend_, text);
      legend_ += '\n';
    }
    return std::to_string(entry->second);
  }

  [[nodiscard]] std::string declaration() const {
    return fmt::format("{}Constant {}\n\n", legend_, taken_.empty() ? 1 : *taken_.rbegin() + 1);
  }

 private:
  std::map<std::string, std::size_t> numbers_;
  std::set<std::size_t> taken_;
  std::size_t next_ = 0;
  std::string legend_;
};

std::string z3_declaration(const std::string& name, const PlainPredicate& predicate) {
  std::vector<std::string> columns;
  for (std::size_t column = 1; column <= predicate.arity; ++column) {
    columns.push_back(fmt::format("x{}: Constant", column));
  }
  return name + (columns.empty() ? "" : fmt::format("({})", fmt::join(columns, ", "))) +
         (predicate.shown ? " printtuples\n" : "\n");
}

bool compares_with_constant(const Store& store, const PlainPredicate& predicate) {
  return std::ranges::any_of(predicate.clauses, [&](const PlainClause& clause) {
    return std::ranges::any_of(clause.comparisons, [&](Term comparison) {
      return is_constant(sides_of(store, comparison).right);
    });
  });
}

Translation to_z3(const Request& request) {
  Store& store = request.store;
  const auto plain = plain_program(store, request.program,
                                   {.bit_masks = false, .blanks_under_not = false}, request.limits);
  Numerals numerals(store, request.program);
  const Notation notation(
      store, plain,
      {.constant = [&](std::string_view text) { return numerals.of(text); }, .comment = "#"});
  std::string declarations;
  std::string rules;
  bool is_misread = false;
  for (const PlainPredicate& predicate : plain.predicates) {
    declarations += z3_declaration(notation.name(predicate.name), predicate);
    rules += notation.facts(predicate);
    rules += notation.clauses(predicate);
    is_misread = is_misread || compares_with_constant(store, predicate);
  }
  Translation translation{.text = notation.heading("z3 FILE.datalog") + numerals.declaration() +
                                  declarations + "\n" + rules};
  if (is_misread) {
    translation.warnings.push_back(
        {.severity = Severity::Warning,
         .message = "Z3 4.8.12 misreads comparisons with a numeral, which this program has; "
                    "check its results with `udl diff --engine z3`"});
  }
  if (request.expected != nullptr) {
    for (const Term atom : shown_atoms(store, plain, *request.expected)) {
      translation.expected.push_back(notation.ground_atom(atom));
    }
  }
  return translation;
}

// It exits with 0 after a syntax error, and from 101 on after failures of its own.
Verdict z3_claim(const props::Finished& run) {
  if ((run.errors + run.output).find("ERROR") != std::string::npos) {
    return Verdict::Refusal;
  }
  return run.code > 100 ? Verdict::Crash : refusal_unless_zero(run);
}

/// `(x1=a(0),x2=7(7))` holds each value's name and then its numeral.
std::string z3_atom(const std::string& relation, std::string_view tuple) {
  std::vector<std::string_view> numerals;
  for (auto open = tuple.find('(', 1); open != std::string_view::npos;
       open = tuple.find('(', open + 1)) {
    numerals.push_back(tuple.substr(open + 1, tuple.find(')', open) - open - 1));
  }
  return numerals.empty() ? relation : fmt::format("{}({})", relation, fmt::join(numerals, ", "));
}

Lines z3_results(const props::Finished& run, const std::filesystem::path& /*folder*/) {
  constexpr std::string_view heading = "Tuples in ";
  Lines atoms;
  std::string relation;
  for (const auto& line : lines_of(run.output)) {
    if (line.starts_with(heading)) {
      relation = line.substr(heading.size(), line.find(':') - heading.size());
    } else if (line.starts_with("\t(")) {
      atoms.push_back(z3_atom(relation, std::string_view(line).substr(1)));
    }
  }
  return atoms;
}

}  // namespace

const Target z3_target{
    .name = "z3",
    .program = "z3",
    .installation = "on Debian or Ubuntu: apt-get install z3",
    .extension = ".datalog",
    .translate = to_z3,
    .arguments = [](const std::string& file) { return std::vector{file}; },
    .claim = z3_claim,
    .results = z3_results,
    .takes_updates = false,
};

}  // namespace udl::engines
