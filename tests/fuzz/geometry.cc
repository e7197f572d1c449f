#include "checks.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const char *data, const std::size_t size)
{
  check_geometry({data, size});
  return 0;
}
