// The search behind every test for redundancy: find a point outside some cubes.
#pragma once

#include <functional>

#include "solver/src/constraints/point.hpp"

namespace udl::constraints {

/// One of the cubes to avoid that holds the point, or null. It must outlive the search.
using ObstacleAt = std::function<const Cube*(const Point&)>;

/// Whether `form` has a solution in no obstacle. It takes some solution, asks what is in the way,
/// and tries each way to leave that cube, so it never sees the cubes that do not matter.
/// What it assumes stays: after success, `Point::in` gives the solution. Use a Trial to retract it.
bool escape(const Context& context, SolvedForm& form, const ObstacleAt& obstacle_at);

}  // namespace udl::constraints
