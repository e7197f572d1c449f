#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/cycle_result.h>
#include <deal.IETI/numerics/diffusion_problem.h>

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// What a report says beside its pictures. All of it is plain text, never markup.
struct ReportText
{
  struct Table
  {
    std::string title;
    std::vector<std::string> columns;
    std::vector<std::vector<std::string>> rows;
  };

  std::string title;
  std::string parameters;
  std::string outcome;
  std::vector<CycleResult> cycles;
  std::vector<Table> tables;
};

/// Writes one page that needs no other file. The coefficient may be null; without named regions,
/// it colours the patches. Collective, and only the text of rank 0 is read.
void write_report(const std::filesystem::path &path, const MultiPatchSpace<2> &space,
                  const PatchVectors &solution, const ReportText &text,
                  const PiecewiseFunction<2> *coefficient);

/// Writes a page that shows the patches with their numbers, regions and boundary names. Call it on
/// one rank.
void write_geometry_check(const std::filesystem::path &path, const Geometry<2> &geometry,
                          const std::string &title);
} // namespace dealieti::internal
