#include "tests/solver/engine/datalog/plans.hpp"

#include <algorithm>
#include <cctype>

namespace udl::datalog::test {
namespace {

/// Words, and the signs `(`, `)`, `!` and `.`. All else only separates.
std::vector<std::string> tokens_of(std::string_view text) {
  std::vector<std::string> tokens;
  bool in_word = false;
  for (const char letter : text) {
    const bool is_word = std::isalnum(static_cast<unsigned char>(letter)) != 0;
    if (is_word && in_word) {
      tokens.back() += letter;
    } else if (is_word || std::string_view("()!.").find(letter) != std::string_view::npos) {
      tokens.emplace_back(1, letter);
    }
    in_word = is_word;
  }
  return tokens;
}

/// Tries every row for each positive atom in the order of the body, then makes the tests.
class NaiveClause {
 public:
  NaiveClause(const Clause& clause, const std::vector<RowSet>& model, std::int64_t& effort)
      : clause_(clause), model_(model), effort_(effort) {}

  void derive(std::size_t atom, RowSet& out) {
    if (atom == clause_.positive.size()) {
      conclude(out);
      return;
    }
    for_each_match(clause_.positive[atom], [&] { derive(atom + 1, out); });
  }

 private:
  [[nodiscard]] std::optional<std::uint32_t> value(Term term) const {
    if (is_constant(term)) {
      return static_cast<std::uint32_t>(symbol_of(term));
    }
    for (const auto& [variable, bound] : bindings_) {
      if (variable == term) {
        return bound;
      }
    }
    return std::nullopt;
  }

  bool unify(Term term, std::uint32_t with) {
    if (const auto known = value(term)) {
      return *known == with;
    }
    bindings_.emplace_back(term, with);
    return true;
  }

  template <typename Visit>
  void for_each_match(const Atom& atom, const Visit& visit) {
    Row prefix;
    while (prefix.size() < atom.arguments.size() && value(atom.arguments[prefix.size()])) {
      prefix.push_back(*value(atom.arguments[prefix.size()]));
    }
    const RowSet& rows = model_[index_of(atom.relation)];
    const std::size_t depth = bindings_.size();
    for (auto row = rows.lower_bound(prefix);
         --effort_ > 0 && row != rows.end() &&
         std::equal(prefix.begin(), prefix.end(), row->begin());
         ++row) {
      if (std::equal(atom.arguments.begin(), atom.arguments.end(), row->begin(),
                     [&](Term term, std::uint32_t cell) { return unify(term, cell); })) {
        visit();
      }
      bindings_.resize(depth);
    }
  }

  bool compute(const Computation& computation) {
    std::vector<Symbol> inputs;
    for (const Term input : computation.inputs) {
      inputs.push_back(Symbol{value(input).value()});
    }
    const std::optional<Symbol> output = computation.function(inputs);
    return output && unify(computation.output, static_cast<std::uint32_t>(*output));
  }

  void conclude(RowSet& out) {
    bool holds = !clause_.computation || compute(*clause_.computation);
    for (const auto& [left, right] : clause_.different) {
      holds = holds && value(left).value() != value(right).value();
    }
    for (const Atom& atom : clause_.negative) {
      for_each_match(atom, [&] { holds = false; });
    }
    if (holds) {
      Row row;
      for (const Term argument : clause_.head.arguments) {
        row.push_back(value(argument).value());
      }
      out.insert(row);
    }
  }

  const Clause& clause_;
  const std::vector<RowSet>& model_;
  std::int64_t& effort_;
  std::vector<std::pair<Term, std::uint32_t>> bindings_;
};

/// Says whether the model grew.
bool apply_naively(const Clause& clause, std::vector<RowSet>& model, std::int64_t& effort) {
  RowSet derived;
  NaiveClause(clause, model, effort).derive(0, derived);
  RowSet& rows = model[index_of(clause.head.relation)];
  const std::size_t before = rows.size();
  rows.merge(derived);
  return rows.size() > before;
}

}  // namespace

RelationId PlanBuilder::relation(const std::string& name, std::size_t arity) {
  const auto [found, is_new] = indexes_.emplace(name, plan.relations.size());
  if (is_new) {
    plan.relations.push_back({name, arity, &facts_.emplace_back(arity), true});
  }
  return static_cast<RelationId>(found->second);
}

Term PlanBuilder::term(const std::string& text) {
  if (std::isdigit(static_cast<unsigned char>(text[0])) != 0) {
    return as_constant(static_cast<Symbol>(std::stoul(text)));
  }
  return as_variable(Symbol{variables_.emplace(text, variables_.size()).first->second});
}

Atom PlanBuilder::atom(const std::vector<std::string>& tokens, std::size_t& at) {
  const std::string& name = tokens.at(at++);
  std::vector<Term> arguments;
  if (tokens.at(at) == "(") {
    while (tokens.at(++at) != ")") {
      arguments.push_back(term(tokens[at]));
    }
    ++at;
  }
  return {relation(name, arguments.size()), arguments};
}

void PlanBuilder::add(std::string_view text) {
  const std::vector<std::string> tokens = tokens_of(text);
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    Clause clause{atom(tokens, at)};
    while (tokens.at(at) != ".") {
      if (tokens[at] == "not") {
        clause.negative.push_back(atom(tokens, ++at));
      } else if (tokens.at(at + 1) == "!") {
        clause.different.emplace_back(term(tokens[at]), term(tokens.at(at + 2)));
        at += 3;
      } else {
        clause.positive.push_back(atom(tokens, at));
      }
    }
    plan.clauses.push_back(clause);
  }
}

void PlanBuilder::add_fact(const std::string& name, const Row& row) {
  std::vector<Symbol> symbols;
  for (const std::uint32_t cell : row) {
    symbols.push_back(Symbol{cell});
  }
  facts_[index_of(relation(name, row.size()))].add(symbols);
}

void PlanBuilder::want_only(const std::string& name) {
  for (Relation& relation : plan.relations) {
    relation.wanted = relation.name == name;
  }
}

std::vector<Row> listed(const Rows& rows) {
  std::vector<Row> list(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const Symbol cell : rows[row]) {
      list[row].push_back(static_cast<std::uint32_t>(cell));
    }
  }
  std::sort(list.begin(), list.end());
  return list;
}

std::optional<std::vector<RowSet>> naive_model(const Plan& plan,
                                               const std::vector<std::vector<std::size_t>>& strata,
                                               std::int64_t effort) {
  std::vector<RowSet> model;
  for (const Relation& relation : plan.relations) {
    const std::vector<Row> facts = listed(*relation.facts);
    model.emplace_back(facts.begin(), facts.end());
  }
  for (const std::vector<std::size_t>& stratum : strata) {
    for (bool grew = true; grew;) {
      grew = false;
      for (const Clause& clause : plan.clauses) {
        if (std::count(stratum.begin(), stratum.end(), index_of(clause.head.relation)) > 0) {
          grew = apply_naively(clause, model, effort) || grew;
        }
      }
    }
  }
  return effort > 0 ? std::optional(model) : std::nullopt;
}

}  // namespace udl::datalog::test
