#pragma once

#include <cholmod.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

/// The entries of a symmetric matrix by rows, with rising columns.
using SparseRows = std::vector<std::vector<std::pair<unsigned int, double>>>;

/// CHOLMOD with its default choices. Only solve() does work that a benchmark should count.
class CholmodSolver
{
public:
  explicit CholmodSolver(const SparseRows &rows)
  {
    cholmod_l_start(&common);
    std::size_t n_entries = 0;
    for (const auto &row : rows)
      n_entries += row.size();
    matrix = cholmod_l_allocate_sparse(rows.size(), rows.size(), n_entries, 1, 1, 1, CHOLMOD_REAL,
                                       &common);
    auto *starts = static_cast<SuiteSparse_long *>(matrix->p);
    SuiteSparse_long n = 0;
    for (unsigned int i = 0; i < rows.size(); ++i) {
      for (const auto &[j, entry] : rows[i])
        if (j <= i) {
          static_cast<SuiteSparse_long *>(matrix->i)[n] = j;
          static_cast<double *>(matrix->x)[n++] = entry;
        }
      starts[i + 1] = n;
    }
  }

  CholmodSolver(const CholmodSolver &) = delete;
  CholmodSolver &operator=(const CholmodSolver &) = delete;

  ~CholmodSolver()
  {
    cholmod_l_free_sparse(&matrix, &common);
    cholmod_l_finish(&common);
  }

  /// Orders, factors and solves. `x` holds the right side on entry.
  void solve(double *x, const bool only_amd)
  {
    common.nmethods = only_amd ? 1 : 0;
    common.method[0].ordering = only_amd ? CHOLMOD_AMD : CHOLMOD_GIVEN;
    cholmod_factor *factor = cholmod_l_analyze(matrix, &common);
    if (cholmod_l_factorize(matrix, factor, &common) == 0 || common.status != CHOLMOD_OK)
      throw std::runtime_error("CHOLMOD failed");
    cholmod_dense load{matrix->nrow,  1, matrix->nrow, matrix->nrow, x, nullptr, CHOLMOD_REAL,
                       CHOLMOD_DOUBLE};
    cholmod_dense *solution = cholmod_l_solve(CHOLMOD_A, factor, &load, &common);
    std::copy_n(static_cast<double *>(solution->x), matrix->nrow, x);
    cholmod_l_free_dense(&solution, &common);
    cholmod_l_free_factor(&factor, &common);
  }

private:
  cholmod_common common{};
  cholmod_sparse *matrix;
};
