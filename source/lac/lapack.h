#pragma once

#include "base/threads.h"
#include "lac/slivers.h"

#include <cstddef>

// The Fortran names, because the cblas_ ones may resolve to GSL's slow versions. Each character
// argument has a hidden length at the end.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dgemm_(const char *, const char *, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, std::size_t, std::size_t);

void dsygv_(const int *type, const char *, const char *, const int *n, double *a, const int *lda,
            double *b, const int *ldb, double *w, double *work, const int *n_work, int *info,
            std::size_t, std::size_t);
void dsterf_(const int *n, double *diagonal, double *off_diagonal, int *info);
void dgbsv_(const int *n, const int *n_lower, const int *n_upper, const int *n_rhs, double *band,
            const int *ld, int *pivots, double *b, const int *ldb, int *info);
}

// NOLINTEND(readability-identifier-naming)

namespace dealieti::internal
{
/// Whether BLAS leaves AVX-512 unused, so that our own kernels are faster at every size.
inline bool blas_lacks_widest_vectors()
{
  static const bool lacks = has_widest_vectors() && open_blas_stops_at_avx2();
  return lacks;
}
} // namespace dealieti::internal
