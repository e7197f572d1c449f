#include "lac/large_buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <tuple>
#include <utility>

namespace dealieti::internal
{
namespace
{
constexpr std::size_t huge_page = std::size_t{1} << 21;
/// An allocator may hold on to what is freed. From this size on that would upset the memory budget.
constexpr std::size_t least_mapped_bytes = 64 * huge_page;
constexpr std::size_t cache_line = 64;
constexpr std::size_t most_kept_numbers = 8 * huge_page / sizeof(double);

/// A thread's scratch memory with its size, for each depth of nesting.
struct KeptScratch
{
  std::array<std::pair<LargeBuffer, std::size_t>, 4> buffers;
  unsigned int n_in_use = 0;
};

thread_local KeptScratch kept_scratch;

LargeBuffer allocate_aligned(const std::size_t size, const std::size_t alignment)
{
  const std::size_t bytes = std::max<std::size_t>(size, 1) * sizeof(double);
  const bool is_mapped = bytes >= least_mapped_bytes;
  void *memory =
      is_mapped ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                : nullptr;
  if (is_mapped ? memory == MAP_FAILED
                : posix_memalign(&memory, bytes >= huge_page ? huge_page : alignment, bytes) != 0)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Faulting in small pages takes about as long as computing what goes into them.
  if (bytes >= huge_page)
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {static_cast<double *>(memory), {is_mapped ? bytes : 0}};
}
} // namespace

void ReleaseBuffer::operator()(double *memory) const
{
  if (mapped_bytes > 0)
    munmap(memory, mapped_bytes);
  else
    std::free(memory);
}

LargeBuffer allocate_buffer(const std::size_t size)
{
  return allocate_aligned(size, size < 512 ? 16 : cache_line);
}

ScratchBuffer::ScratchBuffer(const std::size_t size) : depth(kept_scratch.n_in_use)
{
  if (depth < kept_scratch.buffers.size() && size <= most_kept_numbers)
    std::tie(numbers, capacity) = std::exchange(kept_scratch.buffers[depth], {});
  if (!numbers || capacity < size) {
    numbers.reset();
    capacity = std::max(size, std::min(2 * capacity, most_kept_numbers));
    numbers = allocate_aligned(capacity, cache_line);
  }
  ++kept_scratch.n_in_use;
}

ScratchBuffer::~ScratchBuffer()
{
  --kept_scratch.n_in_use;
  if (depth < kept_scratch.buffers.size() && capacity <= most_kept_numbers)
    kept_scratch.buffers[depth] = {std::move(numbers), capacity};
}
} // namespace dealieti::internal
