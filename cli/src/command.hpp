// What a command is. Only main.cpp includes CLI11, which takes longer to compile than any command.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace udl::cli {

enum class Exit : std::uint8_t { Done = 0, No = 1, BadInput = 2, LimitReached = 3 };

/// Binds a command's arguments to variables. What a variable holds beforehand is its default.
/// `name` is a flag and the word for its value, as in "--goal BODY", or a positional, as in "FILE".
class Arguments {
 public:
  Arguments() = default;
  Arguments(const Arguments&) = delete;
  Arguments& operator=(const Arguments&) = delete;
  virtual ~Arguments() = default;

  virtual void flag(const std::string& name, bool& value, const std::string& help) = 0;
  virtual void required(const std::string& name, std::string& value, const std::string& help) = 0;
  virtual void option(const std::string& name, std::optional<std::string>& value,
                      const std::string& help) = 0;
  virtual void option(const std::string& name, std::optional<std::uint64_t>& value,
                      const std::string& help) = 0;
  virtual void option(const std::string& name, std::uint64_t& value, const std::string& help) = 0;
  /// A number of seconds, above 0.
  virtual void seconds(const std::string& name, std::optional<double>& value,
                       const std::string& help) = 0;
  /// A flag that may repeat, or any number of positionals.
  virtual void list(const std::string& name, std::vector<std::string>& values,
                    const std::string& help) = 0;
  virtual void choice(const std::string& name, std::string& value,
                      const std::vector<std::string>& choices, const std::string& help) = 0;
};

class Command {
 public:
  Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  virtual ~Command() = default;

  virtual void declare(Arguments& arguments) = 0;
  /// May throw InputError and LimitReached, which main reports.
  virtual Exit execute() = 0;
};

/// The headings of `udl --help`, in order.
enum class Topic : std::uint8_t { Programs, Constraints, Theorems, Engines };

struct Description {
  const char* name;
  Topic topic;
  const char* summary;
  /// A command line for the end of its `--help`.
  const char* example;
};

struct Registered {
  Description description;
  std::function<std::unique_ptr<Command>()> make;
};

std::vector<Registered>& registered_commands();

/// Each file in commands/ defines a constant of this type.
template <class Implementation>
struct Registration {
  explicit Registration(const Description& description) noexcept {
    registered_commands().push_back(
        {description, [] { return std::make_unique<Implementation>(); }});
  }
};

}  // namespace udl::cli
