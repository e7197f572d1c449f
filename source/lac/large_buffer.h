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

/// Numbers for a short time, which start without values and on a cache line. Each thread gets the
/// same memory again, where an allocator might hand out fresh pages, unless that is much.
class ScratchBuffer
{
public:
  explicit ScratchBuffer(std::size_t size);
  ~ScratchBuffer();
  ScratchBuffer(const ScratchBuffer &) = delete;
  ScratchBuffer &operator=(const ScratchBuffer &) = delete;

  double *get() const { return numbers.get(); }

private:
  LargeBuffer numbers;
  std::size_t capacity = 0;
  /// How many the thread had in use before it.
  unsigned int depth;
};
} // namespace dealieti::internal
