#include <fmt/format.h>

#include <set>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/internal/dependencies.hpp"
#include "udl/solver/analysis.hpp"

namespace udl {

// A predicate's name has only letters, digits and `_`; the quotes keep it from being a keyword.
std::string dependencies_as_dot(const Store& store, const Program& program) {
  std::string dot = "digraph dependencies {\n";
  std::size_t number = 0;
  for (const Stratum& stratum : Dependencies(store, program.rules).fewest_strata()) {
    dot += fmt::format("  subgraph cluster_{0} {{\n    label=\"stratum {0}\";\n", ++number);
    for (const Symbol predicate : stratum.predicates) {
      dot += fmt::format("    \"{}\";\n", store.text(predicate));
    }
    dot += "  }\n";
  }
  std::set<std::string> lines;
  for (const auto& [predicate, shape] : predicates_of(store, program)) {
    if (!shape.intensional) {
      lines.insert(fmt::format("  \"{}\" [shape=box];\n", store.text(predicate)));
    }
  }
  for (const Rule& rule : program.rules) {
    const auto edge = [&](Term used, std::string_view style) {
      lines.insert(fmt::format("  \"{}\" -> \"{}\"{};\n", store.text(store.predicate(rule.head)),
                               store.text(store.predicate(used)), style));
    };
    for (const Term atom : rule.body.atoms) {
      edge(atom, "");
    }
    for (const Term atom : subterms(store, rule.body.test, Kind::Atom)) {
      edge(atom, R"( [style=dashed, label="not"])");
    }
    for (const Term update : rule.body.updates) {
      edge(update, store.kind(update) == Kind::Insert ? R"( [style=dotted, label="+"])"
                                                      : R"( [style=dotted, label="-"])");
    }
  }
  for (const std::string& line : lines) {
    dot += line;
  }
  return dot + "}\n";
}

}  // namespace udl
