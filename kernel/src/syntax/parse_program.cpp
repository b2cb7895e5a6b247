// Reads sources clause by clause, going on after a fault, and sorts out facts from rules.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "kernel/internal/faults.hpp"
#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/syntax/clause_parser.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

class ProgramReader {
 public:
  explicit ProgramReader(Store& store) : store_(store) {}

  void read(Source source) {
    program_.sources.push_back(std::make_shared<const Source>(std::move(source)));
    for (syntax::Lexer lexer(current()->text); lexer.next_clause(tokens_);) {
      try {
        read_clause();
      } catch (const InputError& error) {
        const Diagnostic& fault = error.diagnostics().front();
        faults_.error(fault.message, fault.location);
      }
    }
  }

  Program finish() && {
    faults_.throw_if_any();
    std::set<Symbol> intensional;
    for (const Rule& rule : program_.rules) {
      intensional.insert(store_.predicate(rule.head));
    }
    for (auto& [predicate, facts] : facts_) {
      if (intensional.contains(predicate)) {
        add_as_rules(predicate, facts);
      } else {
        program_.facts.emplace(predicate, std::move(facts.rows));
      }
    }
    check_predicates(store_, program_, program_.goals);
    return std::move(program_);
  }

 private:
  using Token = syntax::Token;
  using TokenKind = syntax::TokenKind;

  struct Place {
    std::size_t source;
    std::size_t offset;
  };
  struct WrittenFacts {
    Rows rows;
    std::vector<Place> places;
  };

  void read_clause() {
    if (read_row()) {
      keep_fact();
      return;
    }
    syntax::ClauseParser parser(store_, current(), tokens_);
    if (parser.skip(TokenKind::Directive)) {
      read_directive(parser);
    } else if (parser.skip(TokenKind::Query)) {
      program_.goals.push_back(parser.placing_limits([&] { return parser.goal(); }));
    } else {
      program_.rules.push_back(parser.placing_limits([&] { return parser.rule(); }));
    }
    parser.expect_full_stop();
  }

  void read_directive(syntax::ClauseParser& parser) {
    const std::string_view name = tokens_.front().text;
    if (name == "#universe") {
      set_universe(parser.constants());
    } else if (name == "#input") {
      program_.inputs.push_back(parser.input());
    } else if (name == "#table") {
      add_table(parser.table());
    } else {
      throw InputError(
          fmt::format("{} is no directive; there are #universe, #input and #table", name), here());
    }
  }

  void add_table(TableBinding binding) {
    const auto old =
        std::ranges::find(program_.tables, binding.predicate, &TableBinding::predicate);
    if (old == program_.tables.end()) {
      program_.tables.push_back(std::move(binding));
    } else if (old->table != binding.table || old->columns != binding.columns) {
      throw InputError(fmt::format("this #table differs from the one at {}:{}",
                                   old->location.source->name, old->location.line()),
                       here());
    }
  }

  void set_universe(const std::vector<Symbol>& constants) {
    const Universe universe = Universe::finite(constants);
    if (!universe_place_) {
      program_.universe = universe;
      universe_place_ = here();
    } else if (!same_constants(universe, program_.universe)) {
      throw InputError(fmt::format("this #universe differs from the one at {}:{}",
                                   universe_place_->source->name, universe_place_->line()),
                       here());
    }
  }

  /// Whether the clause is a ground fact. Those go to rows without becoming terms.
  bool read_row() {
    row_.clear();
    if (tokens_.front().kind != TokenKind::Name || tokens_.back().kind != TokenKind::FullStop) {
      return false;
    }
    const auto rest = std::span(tokens_).subspan(1, tokens_.size() - 2);
    if (rest.empty()) {
      return true;
    }
    if (rest.front().kind != TokenKind::Open || rest.back().kind != TokenKind::Close) {
      return false;
    }
    for (std::size_t at = 1; at + 1 < rest.size(); at += 2) {
      const bool last = at + 2 == rest.size();
      if (!rest[at].is_constant() || (!last && rest[at + 1].kind != TokenKind::Comma)) {
        return false;
      }
      row_.push_back(store_.intern(rest[at].constant(buffer_)));
    }
    return rest.size() == 2 || rest.size() % 2 == 1;
  }

  void keep_fact() {
    const Token& name = tokens_.front();
    auto& facts = facts_[store_.intern(name.text)];
    if (facts.rows.empty()) {
      facts.rows = Rows(row_.size());
    } else if (facts.rows.arity() != row_.size()) {
      throw InputError(second_arity(name.text, row_.size(), facts.rows.arity()), here());
    }
    facts.rows.add(row_);
    facts.places.push_back({program_.sources.size() - 1, name.offset});
  }

  void add_as_rules(Symbol predicate, const WrittenFacts& facts) {
    for (std::size_t row = 0; row < facts.rows.size(); ++row) {
      const Place place = facts.places[row];
      program_.rules.push_back(
          {.head = store_.atom(predicate, as_constants(facts.rows[row])),
           .origin = {.start = {program_.sources[place.source], place.offset}}});
    }
  }

  [[nodiscard]] const std::shared_ptr<const Source>& current() const {
    return program_.sources.back();
  }
  [[nodiscard]] Location here() const { return {current(), tokens_.front().offset}; }

  Store& store_;
  Program program_;
  Faults faults_;
  std::map<Symbol, WrittenFacts> facts_;
  std::optional<Location> universe_place_;
  std::vector<Token> tokens_;
  std::vector<Symbol> row_;
  std::string buffer_;
};

}  // namespace

Program parse_program(Store& store, std::vector<Source> sources) {
  ProgramReader reader(store);
  for (Source& source : sources) {
    reader.read(std::move(source));
  }
  return std::move(reader).finish();
}

Program parse_program(Store& store, std::string_view text, std::string_view name) {
  return parse_program(store, std::vector{Source{std::string(name), std::string(text)}});
}

}  // namespace udl
