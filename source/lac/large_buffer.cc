#include "lac/large_buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

namespace dealieti::internal
{
namespace
{
constexpr std::size_t huge_page = std::size_t{1} << 21;
/// An allocator may hold on to what is freed. From this size on that would upset the memory budget.
constexpr std::size_t least_mapped_bytes = 64 * huge_page;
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
  const std::size_t bytes = std::max<std::size_t>(size, 1) * sizeof(double);
  const bool is_mapped = bytes >= least_mapped_bytes;
  void *memory =
      is_mapped ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                : nullptr;
  if (is_mapped ? memory == MAP_FAILED
                : posix_memalign(&memory, bytes >= huge_page ? huge_page : 16, bytes) != 0)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Faulting in small pages takes about as long as computing what goes into them.
  if (bytes >= huge_page)
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {static_cast<double *>(memory), {is_mapped ? bytes : 0}};
}
} // namespace dealieti::internal
