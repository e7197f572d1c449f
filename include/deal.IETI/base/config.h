#pragma once

#include <deal.II/base/config.h>

/// Multi-patch spline spaces and the dual-primal tearing and interconnecting solver.
namespace dealieti
{
using namespace dealii;

/// Parts that may change in any release.
namespace internal
{
}
} // namespace dealieti
