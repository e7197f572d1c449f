#pragma once

#include "drawing/arrangement.h"
#include "drawing/triangulation.h"

#include <map>
#include <vector>

namespace dealieti::internal
{
/// The part of an edge between two neighbouring nodes.
struct Segment
{
  Segment(const Arrangement &arrangement, unsigned int edge,
          const std::array<double, 2> &parameters, const std::array<unsigned int, 2> &ends,
          const std::vector<Point<2>> &nodes);

  unsigned int edge;
  std::array<double, 2> parameters;
  std::array<unsigned int, 2> ends;
  Path path;
  /// The values of the path's functions, which are asked for often.
  std::array<Tensor<1, 2>, 2> directions;
  double length;
  double turning;
};

/// The edge that a periodic pair ties an edge to.
struct Twin
{
  unsigned int edge = no_index;
  bool reversed = false;
  bool antiperiodic = false;
};

/// Nodes on the edges of an arrangement and between them. Twins always have the same nodes.
class Outline
{
public:
  /// The first nodes are the arrangement's vertices. Edges that are not `used` get no segments.
  Outline(const Arrangement &arrangement, const std::vector<bool> &used, std::vector<Twin> twins);

  /// Halves segments that turn far, and divides those longer than their edge's entry, unless 0.
  void divide(const std::vector<double> &longest_sides);

  /// Adds a node at a parameter of a segment, unless that is too short or has just been split.
  bool split(unsigned int segment, double t);
  void add_node(const Point<2> &point);

  /// Updates the segments and triangulates their chords. It first splits those that have a node or
  /// one of the `marks` between path and chord, so that the chords bound the same faces.
  Delaunay triangulate(const std::vector<Point<2>> &marks = {});

  /// Throws ExcInvalidInput for a place that cannot be meshed.
  [[noreturn]] static void give_up(const Point<2> &place);

  const Arrangement &arrangement;
  std::vector<Twin> twins;
  std::vector<Point<2>> nodes;
  std::vector<Segment> segments;

private:
  void add_stop(unsigned int edge, double t);
  void update_segments();
  bool clear_bulges(const std::vector<Point<2>> &marks);

  /// For each edge, its nodes by parameter.
  std::vector<std::map<double, unsigned int>> stops;
};

/// Whether a point lies between a path and its chord, or on the chord.
bool bulge_holds(const Path &path, const Point<2> &point);
} // namespace dealieti::internal
