#pragma once

#include <deal.IETI/numerics/cycle_result.h>

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// One cell of a table in the paper.
struct PaperCell
{
  unsigned int table, degree, row, n_patches;
  /// Tables with the same case solve the same system with different preconditioners.
  std::string case_name;
  /// Both are 0 where the authors ran out of memory.
  double iterations, condition;

  bool is_adaptive() const { return table >= 7; }

  bool is_out_of_memory() const { return iterations == 0; }
};

/// Reads parameters/paper/tables.csv.
std::vector<PaperCell> read_paper_cells(const std::filesystem::path &path);

/// How a result compares with the paper.
struct Comparison
{
  /// Null if the paper has no figures for such a mesh.
  const PaperCell *cell = nullptr;
  /// Ours minus the paper's.
  double iteration_difference = 0;
  /// Ours divided by the paper's, minus 1.
  double condition_deviation = 0;
  bool agrees = false;
};

/// Compares our result for `cell` with the paper. The iterations may differ by 1 and κ by 1%. In
/// table 3, where rounding decides the counts, they may differ by 10%, and κ must have the two
/// digits that are printed. After the first row of an adaptive table the meshes differ, so the
/// result goes against the row with the nearest number of patches, and both may differ by 20%.
Comparison compare_with_paper(const CycleResult &result, const PaperCell &cell,
                              const std::vector<PaperCell> &all_cells);
} // namespace dealieti::internal
