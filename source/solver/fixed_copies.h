#pragma once

#include "solver/skeleton.h"

#include <map>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// Carries out InterfaceConstraints::fixed_copies.
class FixedCopies
{
public:
  /// Refuses copies between functions that are not both fixed. Collective.
  FixedCopies(const Skeleton &skeleton, const InterfaceConstraints &constraints);

  /// On a skeleton vector. Collective.
  void apply(std::vector<double> &w) const;

private:
  MPI_Comm communicator;
  bool has_any = false;
  /// By the other rank, places in a skeleton vector. Those that are sent have a factor.
  std::map<unsigned int, std::vector<std::pair<std::size_t, double>>> sent;
  std::map<unsigned int, std::vector<std::size_t>> received;
};
} // namespace dealieti::internal
