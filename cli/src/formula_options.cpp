#include "cli/src/formula_options.hpp"

#include <fmt/format.h>

#include <memory>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/kernel/vocabulary.hpp"
#include "udl/props/oracle.hpp"
#include "udl/rewrite/certify.hpp"

namespace udl::cli {
namespace {

bool report_verdict(const Store& store, const std::string& result,
                    const std::optional<props::Model>& countermodel) {
  report(countermodel ? fmt::format("error: Z3 refutes the result: {}\ncountermodel: {}", result,
                                    to_string(store, *countermodel))
                      : "Z3 confirms the result");
  return !countermodel;
}

/// On one line if that is short, or else one disjunct a line. Either way it parses back.
void print_disjunction(const Store& store, const std::vector<Term>& disjuncts) {
  constexpr std::size_t longest_line = 100;
  std::vector<std::string> texts;
  std::size_t length = 0;
  for (const Term disjunct : disjuncts) {
    length += texts.emplace_back(to_string(store, disjunct)).size() + 3;
  }
  for (std::size_t i = 0; i + 1 < texts.size(); ++i) {
    print(texts[i]);
    print(length <= longest_line ? " ; " : " ;\n");
  }
  print_line(texts.empty() ? "false" : texts.back());
}

}  // namespace

void FormulaOptions::declare(Arguments& arguments, const std::string& name,
                             const std::string& help) {
  arguments.required(name, argument_, help + ", or - for standard input");
  universe_options_.declare(arguments);
  arguments.flag("--cross-check", cross_check_, "Ask Z3 to confirm the result");
  proof_.declare(arguments);
  arguments.flag("--json", json_, "Print one JSON object");
  arguments.flag("--count", count_, "Print sizes in place of lists");
  limit_options_.declare(arguments);
}

void FormulaOptions::declare_given(Arguments& arguments) {
  arguments.option("--given G", given_, "A background constraint, such as each variable's domain");
}

void FormulaOptions::declare_solutions(Arguments& arguments) {
  arguments.flag("--solutions", solutions_, "Print the exact number of solutions instead");
}

void FormulaOptions::declare_disjoint(Arguments& arguments) {
  arguments.flag("--disjoint", disjoint_, "Give disjuncts that do not overlap, without minimising");
}

const Source& FormulaOptions::read(const std::string& name) {
  source_ = read_argument(argument_, name);
  limits_ = limit_options_.limits();
  return source_;
}

Term FormulaOptions::read_formula(Store& store) {
  return read_with_given(store, &Background::parse_formula);
}

Term FormulaOptions::read_constraint(Store& store) {
  return read_with_given(store, &Background::parse);
}

Term FormulaOptions::read_with_given(Store& store, Parser parse) {
  if (solutions_ && (count_ || cross_check_ || proof_.is_asked())) {
    throw InputError(
        "--solutions prints no formula, so it does not go with --count, "
        "--cross-check or --proof");
  }
  if (argument_ == "-" && given_ == "-") {
    throw InputError("only one of the formula and --given can come from standard input");
  }
  const auto given =
      std::make_shared<const Source>(read_argument(given_.value_or("true"), "--given"));
  const Source& source = read("<formula>");
  // The universe may depend on the constants, and what an order means on the universe.
  background_.emplace(store, given->text, Universe(), limits_, given->name);
  Term formula = (*background_.*parse)(source.text, source.name);
  const Term domains = background_->given();
  universe_ = universe_options_.universe_for(store, {&formula, 1}, source, domains);
  if (universe_.is_finite()) {
    check_within(store, {&domains, 1}, universe_, given);
    background_.emplace(store, given->text, universe_, limits_, given->name);
    formula = given_ ? (*background_.*parse)(source.text, source.name) : formula;
  }
  return formula;
}

std::vector<Term> FormulaOptions::read_updates(Store& store) {
  const Source& source = read("<updates>");
  std::vector<Term> updates = parse_updates(store, source.text, source.name);
  universe_ = universe_options_.universe_for(store, updates, source);
  return updates;
}

bool FormulaOptions::is_upheld(Store& store, Term result, const std::function<Term()>& meaning,
                               Term given) const {
  return !cross_check_ || report_verdict(store, to_string(store, result),
                                         props::Oracle(limits_).difference(
                                             store, store.conjunction({given, result}),
                                             store.conjunction({given, meaning()}), universe_));
}

bool FormulaOptions::is_upheld(Store& store, std::optional<Term> witness, Term formula) const {
  if (!cross_check_) {
    return true;
  }
  props::Oracle oracle(limits_);
  return witness ? report_verdict(store, to_string(store, *witness),
                                  oracle.countermodel(store, *witness, formula, universe_))
                 : report_verdict(store, "unsolvable", oracle.model(store, formula, universe_));
}

bool FormulaOptions::is_certified(Store& store, const std::function<Claim()>& claim) const {
  if (!proof_.is_asked()) {
    return true;
  }
  const auto certificate = certify(store, claim(), limits_);
  if (!certificate) {
    report("error: the search for a proof refutes the result, which is a fault in udl");
    return false;
  }
  proof_.write(*certificate);
  return true;
}

void FormulaOptions::print_solutions(const std::string& number) const {
  if (json_) {
    // A string, since many readers round a number of this size.
    Json().open_object().key("solutions").string(number).close_object();
  } else {
    print_line(number);
  }
}

Exit FormulaOptions::conclude(Store& store, Term result, const std::function<Term()>& meaning,
                              Term given) const {
  if (!is_upheld(store, result, meaning, given) ||
      !is_certified(store, [&] { return Claim{meaning(), result, universe_, given}; })) {
    return Exit::No;
  }
  const std::vector<Term> disjuncts = store.disjuncts(result);
  if (json_ && count_) {
    Json().open_object().key("disjuncts").number(disjuncts.size()).close_object();
  } else if (json_) {
    Json json;
    json.open_object().key("disjuncts").open_array();
    for (const Term disjunct : disjuncts) {
      json.terms(store, store.conjuncts(disjunct));
    }
    json.close_array().close_object();
  } else if (count_) {
    print_line(std::to_string(disjuncts.size()));
  } else {
    print_disjunction(store, disjuncts);
  }
  return Exit::Done;
}

}  // namespace udl::cli
