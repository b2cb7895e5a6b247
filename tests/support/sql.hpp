// Another program that uses a database file, through SQLite's own interface.
#pragma once

#include <memory>
#include <string>

struct sqlite3;

namespace udl::test {

class SqlClient {
 public:
  explicit SqlClient(const std::string& path);

  /// Runs the statements, and returns a line like `a|b` for each row. Throws if one fails.
  std::string run(const std::string& statements);

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

inline std::string sql(const std::string& path, const std::string& statements) {
  return SqlClient(path).run(statements);
}

}  // namespace udl::test
