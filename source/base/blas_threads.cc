#include "base/threads.h"

#include <dlfcn.h>

#include <algorithm>
#include <cstdint>
#include <set>
#include <string>

namespace dealieti::internal
{
namespace
{
/// A null pointer unless one of the program's libraries has the function.
template <typename Signature>
Signature *loaded_function(const char *name)
{
  return reinterpret_cast<Signature *>(dlsym(RTLD_DEFAULT, name));
}

struct BlasControls
{
  using Count = std::int64_t;

  int (*open_blas_threads)() = loaded_function<int()>("openblas_get_num_threads");
  void (*set_open_blas_threads)(int) = loaded_function<void(int)>("openblas_set_num_threads");

  /// Returns the calling thread's earlier setting, in which 0 stands for the global one.
  int (*exchange_mkl_threads)(int) = loaded_function<int(int)>("MKL_Set_Num_Threads_Local");

  /// BLIS counts with 32 or 64 bits. Reading the narrow type and passing the wide one suits both.
  int (*blis_threads)() = loaded_function<int()>("bli_thread_get_num_threads");
  void (*set_blis_threads)(Count) = loaded_function<void(Count)>("bli_thread_set_num_threads");
  std::array<int (*)(), 5> blis_ways = {loaded_function<int()>("bli_thread_get_jc_nt"),
                                        loaded_function<int()>("bli_thread_get_pc_nt"),
                                        loaded_function<int()>("bli_thread_get_ic_nt"),
                                        loaded_function<int()>("bli_thread_get_jr_nt"),
                                        loaded_function<int()>("bli_thread_get_ir_nt")};
  void (*set_blis_ways)(Count, Count, Count, Count, Count) =
      loaded_function<void(Count, Count, Count, Count, Count)>("bli_thread_set_ways");
};

const BlasControls &blas_controls()
{
  static const BlasControls controls;
  return controls;
}

bool any_above_one(const std::array<int, 5> &counts)
{
  return *std::max_element(counts.begin(), counts.end()) > 1;
}
} // namespace

bool open_blas_stops_at_avx2()
{
  const auto core_name = loaded_function<const char *()>("openblas_get_corename");
  const std::set<std::string> narrow = {"Prescott",    "Barcelona", "Nehalem",
                                        "Sandybridge", "Haswell",   "Zen"};
  return core_name != nullptr && narrow.count(core_name()) > 0;
}

SerialBlasScope::SerialBlasScope()
{
  const BlasControls &blas = blas_controls();
  if (blas.open_blas_threads != nullptr && blas.set_open_blas_threads != nullptr)
    open_blas_threads = blas.open_blas_threads();
  if (open_blas_threads > 1)
    blas.set_open_blas_threads(1);

  if (blas.exchange_mkl_threads != nullptr)
    mkl_threads = blas.exchange_mkl_threads(1);

  if (blas.blis_threads != nullptr && blas.set_blis_threads != nullptr)
    blis_threads = blas.blis_threads();
  for (unsigned int loop = 0; loop < blis_ways.size(); ++loop)
    if (blas.blis_ways[loop] != nullptr && blas.set_blis_ways != nullptr)
      blis_ways[loop] = blas.blis_ways[loop]();
  if (any_above_one(blis_ways))
    blas.set_blis_ways(1, 1, 1, 1, 1);
  if (blis_threads > 1)
    blas.set_blis_threads(1);
}

SerialBlasScope::~SerialBlasScope()
{
  const BlasControls &blas = blas_controls();
  if (open_blas_threads > 1)
    blas.set_open_blas_threads(open_blas_threads);
  if (blas.exchange_mkl_threads != nullptr)
    blas.exchange_mkl_threads(mkl_threads);
  if (blis_threads > 1)
    blas.set_blis_threads(blis_threads);
  if (any_above_one(blis_ways))
    blas.set_blis_ways(blis_ways[0], blis_ways[1], blis_ways[2], blis_ways[3], blis_ways[4]);
}
} // namespace dealieti::internal
