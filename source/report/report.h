#pragma once

#include "report/line_plot.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/cycle_result.h>
#include <deal.IETI/numerics/derived_field.h>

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
  /// Those of a sweep. They come first, and the cycles are then its steps.
  std::vector<LinePlot> plots = {};
};

/// What a physics adds to the pictures of a report.
template <int dim>
struct ReportPictures
{
  /// Each that has a caption gets a picture, unless it is a multiple of an earlier one.
  std::vector<DerivedField<dim>> fields;
  /// Sets of the geometry's patches, which colour them if the geometry has no regions.
  typename Geometry<dim>::Names materials;
  /// If u is a displacement, the name of the field that colours a picture of the deformed shape.
  std::string deformed_field = {};
  /// In the plane, the name of a field whose picture comes first and can be zoomed.
  std::string zoomed_field = {};
};

/// Writes one page that needs no other file. It shows a body from outside and in a cut. Collective,
/// and only the text of rank 0 is read.
template <int dim>
void write_report(const std::filesystem::path &path, const MultiPatchSpace<dim> &space,
                  const VectorsView &solution, const ReportText &text,
                  const ReportPictures<dim> &pictures);

/// Writes a page with only the plots and the tables of a text. Call it on one rank.
void write_plot_page(const std::filesystem::path &path, const ReportText &text);

/// Writes a page that shows the patches with their numbers, regions and boundary names. Call it on
/// one rank. `more_html` follows the picture.
template <int dim>
void write_geometry_check(const std::filesystem::path &path, const Geometry<dim> &geometry,
                          const std::string &title, const std::string &more_html = {});
} // namespace dealieti::internal
