// The list of engines, and the export to one of them.
#include "props/src/engines/target.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/engines/targets/targets.hpp"
#include "udl/props/export.hpp"

namespace udl::engines {
namespace {

constexpr std::array all_targets{&clingo_target, &souffle_target, &prolog_target,
                                 &z3_target,     &sqlite_target,  &postgres_target};

}  // namespace

const Target& target_named(std::string_view name) {
  for (const Target* target : all_targets) {
    if (target->name == name) {
      return *target;
    }
  }
  throw InputError(fmt::format("there is no engine named `{}`", name));
}

Database state_after(Store& store, const Database& facts, const props::Expected& expected) {
  if (expected.status != props::Status::Commit) {
    return facts;
  }
  const auto before = facts_of(store, facts);
  std::set<Term> state(before.begin(), before.end());
  for (const auto& answer : expected.answers) {
    for (const Term update : answer.updates) {
      if (store.kind(update) == Kind::Insert) {
        state.insert(updated_atom(store, update));
      } else {
        state.erase(updated_atom(store, update));
      }
    }
  }
  Database after;
  for (const Term fact : state) {
    add_fact(store, after, fact);
  }
  return after;
}

Lines lines_of(std::string_view text) {
  Lines lines;
  while (!text.empty()) {
    lines.emplace_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.size(), lines.back().size() + 1));
  }
  return lines;
}

std::string text_of(const Lines& lines) {
  std::string text;
  for (const auto& line : lines) {
    text += line + '\n';
  }
  return text;
}

Files input_files(const Target& target, const std::string& name, const Translation& translation) {
  Files files = translation.data;
  files.emplace(name + std::string(target.extension), translation.text);
  return files;
}

}  // namespace udl::engines

namespace udl::props {

std::vector<std::string> engine_names() {
  std::vector<std::string> names(engines::all_targets.size());
  std::ranges::transform(engines::all_targets, names.begin(), &engines::Target::name);
  return names;
}

Exported export_program(Store& store, const Program& program, std::string_view engine,
                        const ExportOptions& options) {
  const engines::Target& target = engines::target_named(engine);
  reject_sets(store, program.rules, program.goals);
  engines::Request request{store, program, options.limits};
  if (!options.parts.empty()) {
    if (!target.is_sql) {
      throw InputError("--part is for --to sqlite and --to postgres");
    }
    std::set<std::string> parts(options.parts.begin(), options.parts.end());
    const auto take = [&](const char* part) { return parts.erase(part) > 0; };
    request.parts = {take("facts"), take("rules"), take("goals"), take("indexes")};
    if (!parts.empty()) {
      throw InputError("--part takes `facts`, `indexes`, `rules` or `goals`");
    }
  }
  engines::Translation translation = target.translate(request);
  return {std::move(translation.text), std::move(translation.warnings)};
}

}  // namespace udl::props
