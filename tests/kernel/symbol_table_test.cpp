#include "kernel/internal/symbol_table.hpp"

#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

namespace udl {
namespace {

/// Texts of each length that differ in one byte, each of them twice.
std::vector<std::string> similar_texts() {
  std::vector<std::string> texts;
  for (std::size_t length = 0; length < 70; ++length) {
    texts.emplace_back(length, '\0');
    for (std::size_t place = 0; place < length; ++place) {
      texts.emplace_back(length, '\0')[place] = '\xFF';
      texts.push_back(texts[texts.size() / 2]);
    }
  }
  return texts;
}

TEST(SymbolTable, NumbersDifferentTextsInOrderOfArrival) {
  const std::vector<std::string> texts = similar_texts();
  const std::vector<std::string_view> views(texts.begin(), texts.end());
  SymbolTable at_once;
  std::vector<Symbol> symbols(texts.size());
  at_once.intern(views, symbols);
  SymbolTable in_turn;
  std::map<std::string, Symbol> expected;
  for (std::size_t index = 0; index < texts.size(); ++index) {
    const std::string& text = texts[index];
    const auto [entry, is_new] = expected.emplace(text, static_cast<Symbol>(expected.size()));
    ASSERT_EQ(in_turn.find(text).has_value(), !is_new);
    ASSERT_EQ(in_turn.intern(text), entry->second);
    ASSERT_EQ(symbols[index], entry->second);
    ASSERT_EQ(at_once.text(symbols[index]), text);
  }
}

TEST(SymbolTable, KeepsItsTextsInPlaceAsItGrows) {
  SymbolTable table;
  const std::vector<std::string> texts{"", "short", std::string(11, 'x'), std::string(300, 'y')};
  std::vector<std::string_view> views;
  views.reserve(texts.size());
  for (const std::string& text : texts) {
    views.push_back(table.text(table.intern(text)));
  }
  for (std::size_t number = texts.size(); number < 20'000; ++number) {
    ASSERT_EQ(table.intern(std::to_string(number)), static_cast<Symbol>(number));
  }
  for (std::size_t number = 0; number < texts.size(); ++number) {
    EXPECT_EQ(table.find(texts[number]), static_cast<Symbol>(number));
    EXPECT_EQ(views[number].data(), table.text(static_cast<Symbol>(number)).data());
    EXPECT_EQ(views[number], texts[number]);
  }
}

}  // namespace
}  // namespace udl
