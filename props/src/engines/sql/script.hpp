// A program as an SQL script: tables with the facts, views for the rules, a transaction per goal.
#pragma once

#include "props/src/engines/sql/catalog.hpp"
#include "props/src/engines/target.hpp"

namespace udl::engines {

/// A test case also prints `state|PREDICATE|VALUE|...` for each fact that is stored at its end.
Translation sql_script(const Request& request, Dialect dialect);

}  // namespace udl::engines
