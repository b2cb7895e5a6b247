// What every target starts from: the part of a program that its goals need, bottom up.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "props/src/engines/lowering/blocks.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::engines {

/// The rule's text, or for a query its goal's.
std::string rule_text(const Store& store, const Rule& rule);
/// Throws InputError, with the rule or goal and the reason why it cannot be exported.
[[noreturn]] void refuse(const Store& store, const Rule& rule, std::string_view reason);

/// A predicate that the export adds. Its name has a mark that is refused in programs.
Symbol made_up(Store& store, std::string_view name);
Term made_up_variable(Store& store, std::string_view name);
/// The name without that mark.
std::string_view plain_name(const Store& store, Symbol predicate);
bool is_made_up(const Store& store, Symbol predicate);

/// `p(X1, ..., Xn)`
Term general_atom(Store& store, Symbol predicate, std::size_t arity);
/// For each intensional predicate, the goal that asks for all of it.
std::vector<Goal> general_goals(Store& store, const Program& program);

struct Relation {
  Symbol predicate{};
  std::size_t arity = 0;
  std::vector<Definition> definitions{};
  /// Whether its answers can have updates.
  bool updating = false;
};

/// Strongly connected: mutually recursive relations, or one that is not recursive.
struct Component {
  std::vector<Relation> relations{};
  bool recursive = false;

  [[nodiscard]] bool defines(Symbol predicate) const;
  /// The rule's first recursive call.
  [[nodiscard]] std::optional<Term> call_in(const Store& store, const Definition& definition) const;
};

struct Schema {
  /// The arity of each extensional predicate that is read or updated.
  std::map<Symbol, std::size_t> tables{};
  std::vector<Component> components{};
  /// One for each goal, over its reported variables.
  std::vector<Relation> queries{};
  /// What a variable that no atom binds ranges over: `domain_constants`, and in the open universe
  /// the cells of the tables too.
  Symbol domain{};
  std::vector<Symbol> domain_constants{};
};

/// Without goals, all predicates are needed. Refuses what may have infinitely many answers.
Schema schema_of(Store& store, const Program& program, const Limits& limits);

/// The domain in the open universe, as rules that stay right when the facts change.
Relation open_domain(Store& store, const Schema& schema);

/// Bottom up, and then the goals.
std::vector<const Rule*> rules_of(const Schema& schema);

}  // namespace udl::engines
