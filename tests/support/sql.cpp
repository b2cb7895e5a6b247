#include "tests/support/sql.hpp"

#include <sqlite3.h>

#include <stdexcept>

namespace udl::test {

SqlClient::SqlClient(const std::string& path) : connection_(nullptr, sqlite3_close) {
  sqlite3* connection = nullptr;
  sqlite3_open(path.c_str(), &connection);
  connection_.reset(connection);
}

std::string SqlClient::run(const std::string& statements) {
  const auto add_row = [](void* text, int width, char** cells, char** /*names*/) {
    std::string& rows = *static_cast<std::string*>(text);
    for (int column = 0; column < width; ++column) {
      rows += cells[column] == nullptr ? "NULL" : cells[column];
      rows += column + 1 == width ? '\n' : '|';
    }
    return 0;
  };
  std::string rows;
  if (sqlite3_exec(connection_.get(), statements.c_str(), add_row, &rows, nullptr) != SQLITE_OK) {
    throw std::runtime_error(sqlite3_errmsg(connection_.get()));
  }
  return rows;
}

}  // namespace udl::test
