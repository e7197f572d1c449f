#pragma once

#include <deal.IETI/drawing/drawing.h>

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti
{
/// What a DXF file draws in its model space.
struct DxfDrawing
{
  /// The curves, in the file's coordinates, each with its layer as its tag. There are no labels.
  Drawing drawing;
  /// The file's unit of length in metres, or 0 if it names none.
  double unit = 0;
  /// What was left out or flattened.
  std::vector<std::string> warnings;
};

/// Reads the lines, arcs, circles, polylines, ellipses and splines of a text or binary DXF file,
/// also those in blocks. Without `layers` it takes all that are neither frozen nor switched off.
/// Throws ExcInvalidInput with the path, the line and the cause, and also for a file of more than
/// 128 MB or with more than 200,000 curves.
///
///     DxfDrawing file = read_dxf("stator.dxf", {"outline", "slots"});
///     file.drawing.labels = {{{40, 0}, "iron"}};
///     DrawingPatches::AdditionalData data;
///     data.unlabelled = DrawingPatches::Unlabelled::leave_out;
///     data.scale = file.unit;
///     const Geometry<2> stator = make_patches(file.drawing, data).geometry;
DxfDrawing read_dxf(const std::filesystem::path &path, const std::vector<std::string> &layers = {});

namespace internal
{
/// read_dxf() for the content of a file.
DxfDrawing parse_dxf(const std::string &bytes, const std::vector<std::string> &layers = {});
} // namespace internal
} // namespace dealieti
