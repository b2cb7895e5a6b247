// Parses the command line, runs one command, and turns errors into exit statuses.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string_view>
#include <tuple>

#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/resources.hpp"

namespace udl::cli {
namespace {

// `udl sol '-p(X)'` gives updates, not a flag. No command has a short flag but -h, so any other
// word with one dash is hidden from CLI11 behind this byte.
constexpr char shield = '\x01';

std::string shielded(std::string word) {
  const bool one_dash = word.size() > 1 && word[0] == '-' && word[1] != '-';
  return one_dash && word != "-h" ? shield + word : word;
}

std::string unshielded(std::string text) {
  std::erase(text, shield);
  return text;
}

template <class Number>
Number to_number(const std::string& name, const std::string& text, const char* expected) {
  Number number{};
  const char* const end = text.data() + text.size();
  if (const auto read = std::from_chars(text.data(), end, number);
      read.ptr != end || read.ec != std::errc()) {
    throw CLI::ValidationError(name, "expected " + (expected + (", found '" + text + "'")));
  }
  return number;
}

class AppArguments final : public Arguments {
 public:
  explicit AppArguments(CLI::App& app) : app_(app) {}

  void flag(const std::string& name, bool& value, const std::string& help) override {
    app_.add_flag_callback(name, [&value] { value = true; }, help);
  }

  void required(const std::string& name, std::string& value, const std::string& help) override {
    add(name, help, [&value](const std::string& text) { value = text; })->required();
  }

  void option(const std::string& name, std::optional<std::string>& value,
              const std::string& help) override {
    add(name, help, [&value](const std::string& text) { value = text; });
  }

  void option(const std::string& name, std::optional<std::uint64_t>& value,
              const std::string& help) override {
    add(name, help, [&value, name](const std::string& text) { value = whole(name, text); });
  }

  void option(const std::string& name, std::uint64_t& value, const std::string& help) override {
    add(name, help + " (default " + std::to_string(value) + ")",
        [&value, name](const std::string& text) { value = whole(name, text); });
  }

  void seconds(const std::string& name, std::optional<double>& value,
               const std::string& help) override {
    add(name, help, [&value, name](const std::string& text) {
      value = to_number<double>(name, text, "a number of seconds");
      if (std::isnan(*value) || *value <= 0 || *value >= 1e9) {
        throw CLI::ValidationError(name, "expected more than 0 and less than 10^9 seconds");
      }
    });
  }

  void list(const std::string& name, std::vector<std::string>& values,
            const std::string& help) override {
    CLI::Option* const option =
        add(name, help, [&values](const std::string& text) { values.push_back(text); });
    option->expected(1, -1)->allow_extra_args(option->get_positional())->take_all();
  }

  void choice(const std::string& name, std::string& value, const std::vector<std::string>& choices,
              const std::string& help) override {
    const std::string listed = CLI::detail::join(choices, ", ");
    add(name, help + ": " + listed + (value.empty() ? "" : " (default " + value + ")"),
        [&value, name, choices, listed](const std::string& text) {
          if (std::ranges::count(choices, text) == 0) {
            throw CLI::ValidationError(name, "'" + text + "' is none of " + listed);
          }
          value = text;
        });
  }

 private:
  static std::uint64_t whole(const std::string& name, const std::string& text) {
    return to_number<std::uint64_t>(name, text, "a whole number");
  }

  CLI::Option* add(const std::string& name, const std::string& help,
                   const std::function<void(const std::string&)>& store) {
    const CLI::callback_t callback = [store](const CLI::results_t& words) {
      for (const std::string& word : words) {
        store(word.starts_with(shield) ? word.substr(1) : word);
      }
      return true;
    };
    const std::size_t space = name.find(' ');
    CLI::Option* const option = app_.add_option(name.substr(0, space), callback, help);
    return option->type_name(space == std::string::npos ? "" : name.substr(space + 1));
  }

  CLI::App& app_;
};

std::vector<Registered> commands_by_topic() {
  std::vector<Registered> commands = registered_commands();
  std::ranges::sort(commands, {}, [](const Registered& command) {
    return std::tuple(command.description.topic, std::string_view(command.description.name));
  });
  return commands;
}

Exit dispatch(std::vector<std::string> words) {
  constexpr std::array headings{"Programs", "Constraints", "Theorems", "Other engines"};
  CLI::App app("U-Datalog with stratified negation.", "udl");
  app.set_version_flag("--version", "udl " UDL_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "'udl COMMAND --help' shows a command's flags and an example.\n"
      "Exit status: 0 done, 1 the answer is no, 2 bad input, 3 a limit was reached.");
  std::optional<std::uint64_t> unused_threads;
  std::vector<std::pair<CLI::App*, std::unique_ptr<Command>>> commands;
  for (const auto& [description, make] : commands_by_topic()) {
    CLI::App* const sub = app.add_subcommand(description.name, description.summary);
    sub->group(headings.at(static_cast<std::size_t>(description.topic)));
    // Declaring the flags of every command takes longer than a small program runs.
    if (std::ranges::count(words, description.name) == 0) {
      continue;
    }
    sub->footer(std::string("Example:\n  ") + description.example);
    AppArguments arguments(*sub);
    commands.emplace_back(sub, make()).second->declare(arguments);
    if (sub->get_option_no_throw("--threads") == nullptr) {
      arguments.option("--threads N", unused_threads, "This command uses one thread");
    }
  }
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::CallForVersion& version) {
    print_line(version.what());
    return Exit::Done;
  } catch (const CLI::Success&) {
    print(app.help());
    return Exit::Done;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    const std::string name = chosen.empty() ? "" : " " + chosen.front()->get_name();
    throw InputError(unshielded(error.what()) + "\nSee 'udl" + name + " --help'.");
  }
  for (const auto& [sub, command] : commands) {
    if (sub->parsed()) {
      return command->execute();
    }
  }
  report(app.help());
  return Exit::BadInput;
}

Exit run_and_report(std::vector<std::string> words) {
  try {
    const Exit exit = dispatch(std::move(words));
    flush_output();
    return exit;
  } catch (const LimitReached& limit) {
    report(limit.what());
    return Exit::LimitReached;
  } catch (const InputError& error) {
    report(error.what());
    return Exit::BadInput;
  } catch (const std::bad_alloc&) {
    report("error: out of memory");
    return Exit::LimitReached;
  } catch (const std::logic_error& fault) {
    // No exit status fits, and none may be mistaken for an answer.
    report(std::string("internal error, a fault in udl itself: ") + fault.what());
    std::abort();
  }
}

}  // namespace

std::vector<Registered>& registered_commands() {
  static std::vector<Registered> commands;
  return commands;
}

}  // namespace udl::cli

int main(int argc, char** argv) {
  // Past a limit on file size, a write then fails with a message, as on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  udl::cli::fit_heaps_to_address_space();
  udl::cli::exit_if_memory_runs_out();
  std::vector<std::string> words;
  std::transform(argv + 1, argv + argc, std::back_inserter(words), udl::cli::shielded);
  return static_cast<int>(udl::cli::run_and_report(std::move(words)));
}
