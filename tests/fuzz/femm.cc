#include "femm_checks.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const char *data, const std::size_t size)
{
  check_femm({data, size});
  return 0;
}
