// What a formula on X, Y and Z means, by trying every value. It shares nothing with the solver.
#pragma once

#include <bitset>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::test {

class TruthTables {
 public:
  static constexpr std::size_t most_values = 20;
  /// A bit for each value of X, Y and Z.
  using Table = std::bitset<most_values * most_values * most_values>;

  TruthTables(const Store& store, std::vector<std::string> values)
      : store_(store), values_(std::move(values)) {
    const std::size_t count = values_.size();
    for (std::size_t point = 0; point < count * count * count; ++point) {
      everywhere_.set(point);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        has_value_[{axis, values_[point / stride(axis) % count]}].set(point);
      }
    }
  }

  const Table& of(Term formula) {
    if (!known_.contains(formula)) {
      known_.emplace(formula, computed(formula) & everywhere_);
    }
    return known_.at(formula);
  }

  /// Where some value of the variable makes the table true.
  Table for_some(Term variable, const Table& table) {
    const std::size_t axis = axis_of(variable);
    Table at_first_value;
    Table result;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      at_first_value |= (table & where(variable, values_[i])) >> (i * stride(axis));
    }
    for (std::size_t i = 0; i < values_.size(); ++i) {
      result |= at_first_value << (i * stride(axis));
    }
    return result;
  }

  Table where(Term leaf, const std::string& value) {
    if (is_variable(leaf)) {
      return has_value_.at({axis_of(leaf), value});
    }
    return text(leaf) == value ? everywhere_ : Table();
  }

 private:
  Table computed(Term formula) {
    const auto children = store_.children(formula);
    Table table;
    switch (store_.kind(formula)) {
      case Kind::Not:
        return ~of(children[0]);
      case Kind::Exists:
        return for_some(children[0], of(children[1]));
      case Kind::Forall:
        return ~for_some(children[0], ~of(children[1]));
      case Kind::And:
        for (const Term child : children) {
          table |= ~of(child);
        }
        return ~table;
      case Kind::Or:
        for (const Term child : children) {
          table |= of(child);
        }
        return table;
      default:
        return of_literal(children[0], children[1]);
    }
  }

  Table of_literal(Term left, Term right) {
    Table table;
    for (const std::string& value : values_) {
      if (store_.kind(right) != Kind::Set) {
        table |= where(left, value) & where(right, value);
      } else if (is_member(value, right)) {
        table |= where(left, value);
      }
    }
    return table;
  }

  [[nodiscard]] bool is_member(const std::string& value, Term set) const {
    std::int64_t number = 0;
    std::from_chars(value.data(), value.data() + value.size(), number);
    for (const Term member : store_.children(set)) {
      const auto ends = store_.children(member);
      if (ends.empty() ? text(member) == value
                       : std::to_string(number) == value && std::stoll(text(ends[0])) <= number &&
                             number <= std::stoll(text(ends[1]))) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] std::string text(Term leaf) const {
    return std::string(store_.text(symbol_of(leaf)));
  }
  [[nodiscard]] std::size_t axis_of(Term variable) const {
    return static_cast<std::size_t>(text(variable)[0] - 'X');
  }
  [[nodiscard]] std::size_t stride(std::size_t axis) const {
    return axis == 0 ? 1 : values_.size() * stride(axis - 1);
  }

  const Store& store_;
  std::vector<std::string> values_;
  Table everywhere_;
  std::map<std::pair<std::size_t, std::string>, Table> has_value_;
  std::map<Term, Table> known_;
};

}  // namespace udl::test
