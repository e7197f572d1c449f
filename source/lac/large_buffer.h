#pragma once

#include <deal.IETI/base/config.h>

#include <cstddef>
#include <memory>

namespace dealieti::internal
{
/// Gives the memory of a LargeBuffer back.
struct ReleaseBuffer
{
  void operator()(double *memory) const;

  /// Zero unless the memory came straight from the system.
  std::size_t mapped_bytes = 0;
};

/// Numbers that start without values.
using LargeBuffer = std::unique_ptr<double[], ReleaseBuffer>;

/// Throws std::bad_alloc.
LargeBuffer allocate_buffer(std::size_t size);
} // namespace dealieti::internal
