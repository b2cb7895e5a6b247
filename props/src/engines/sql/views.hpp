// Intensional predicates as views.
#pragma once

#include <string>
#include <vector>

#include "props/src/engines/sql/catalog.hpp"

namespace udl::engines {

/// Its rows are all different.
struct Query {
  /// Of the arguments and then of the slots.
  Texts columns{};
  std::string text{};
  /// The tables and views in its FROM clauses.
  Texts reads{};
  std::vector<Slot> slots{};
  /// The WITH clause that goes before `text`, if there is one.
  std::string with{};
};

struct View {
  std::string name{};
  Query query{};
};

/// The answers of a relation that is not recursive.
Query query_for(const Store& store, Catalog& catalog, const Relation& relation,
                const Limits& limits);

/// Each view comes after those that it reads. Recursion must be linear, without updates.
std::vector<View> views_for(const Store& store, Catalog& catalog,
                            std::span<const Component> components, const Limits& limits);

std::string create_view(const Store& store, const View& view);

}  // namespace udl::engines
