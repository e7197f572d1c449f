#pragma once

#include <deal.IETI/grid/side_interval.h>
#include <deal.IETI/numerics/piecewise_function.h>
#include <deal.IETI/physics/magnetostatics/bh_curve.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace dealieti
{
/// What a patch is made of, beside its permeability. The default is air.
///
///     problem.materials.resize(geometry.n_patches());
///     problem.materials[core].curve = std::make_shared<BHCurve>(points);
struct MagneticMaterial
{
  /// How the sheets of a laminated core lie.
  enum class Sheets
  {
    in_plane,
    along_x,
    along_y
  };

  /// Takes the place of the permeability. That of a magnet is moved right by the coercivity, so
  /// that it starts at the origin.
  std::shared_ptr<const BHCurve> curve = nullptr;
  /// The share of the volume that the sheets take. The rest is air.
  double fill = 1;
  /// Sheets along x take the permeability along x, and sheets along y that along y.
  Sheets sheets = Sheets::in_plane;
  /// The length of H_c in H = ν B - H_c, in A/m.
  double coercivity = 0;
  /// The direction of H_c, in degrees from the x axis towards the y axis. Null for 0.
  std::shared_ptr<const Function<2>> magnet_angle = nullptr;
  /// In S/m. It decides only how the current of a circuit spreads.
  double conductivity = 0;
  /// Whether the patch stands for the space outside a sphere; see MagnetostaticProblem::exterior.
  bool is_exterior = false;
};

/// The wire of a coil. The field between its turns adds u J²/2 to the energy density.
struct Wire
{
  /// What the wire is like.
  enum class Kind
  {
    none,
    magnet,
    stranded,
    litz,
    square,
    /// Aluminium with 10% of copper around it.
    clad_10,
    /// The same with 15%.
    clad_15
  };

  /// What the wire is like.
  Kind kind = Kind::none;
  /// Of one strand, or the side of a square wire, in m.
  double diameter = 0;
  /// The number of strands.
  double n_strands = 1;

  /// u for a number of turns in a cross-section, by FEMM's fits. It is 0 if no copper is given.
  double energy_coefficient(double turns, double area) const;
};

/// One cross-section of a winding, or a solid conductor.
struct Coil
{
  /// Its patches of the geometry.
  std::vector<unsigned int> patches;
  /// An index into MagnetostaticProblem::circuits, if it is in one.
  std::optional<unsigned int> circuit = std::nullopt;
  /// Negative if the current runs the other way. A parallel circuit ignores it.
  double turns = 1;
  /// A coil without a wire and with one turn at most is solid.
  Wire wire = {};
};

/// Coils with a common current.
///
/// In series each coil carries the current times its turns, and in parallel all carry it together.
/// It spreads evenly, unless a solid coil conducts. Then it follows the conductivity, over r in a
/// body of revolution. MagnetostaticProblem::current_density counts towards the total.
struct Circuit
{
  /// For messages and results.
  std::string name;
  /// In A.
  double current = 0;
  /// Whether its coils are in parallel.
  bool is_parallel = false;
};

/// ν ∂A/∂n + c0 A + c1 = 0, with (1/r) ∂(r A)/∂n in a body of revolution.
struct MixedCondition
{
  /// In 1/H.
  double c0 = 0;
  /// In A/m.
  double c1 = 0;
};

/// A ring of air between two concentric circles that has no patches, so that its sides may turn.
struct MagneticAirGap
{
  /// For messages and results.
  std::string name;
  /// The boundary ids on both circles. They may cover a sector that repeats around the ring.
  std::vector<unsigned int> boundary_ids;
  /// Whether the sign of A changes from one sector to the next.
  bool is_antiperiodic = false;
  /// The inner part acts as if turned anticlockwise by this many degrees.
  double inner_angle = 0;
  /// The same for the outer part.
  double outer_angle = 0;
};

/// A planar device or a body of revolution with steady currents, in SI units: curl H = J with
/// H = ν B - H_c and B = curl A.
///
/// In the plane, A and J point towards the viewer, and the unknown u is A. In a body of revolution
/// x is r and y is z, A and J point away from the viewer, and u is 2π r A: the flux through the
/// circle. A is 0 on the axis, whatever the conditions say.
///
///     MagnetostaticProblem problem;
///     problem.relative_permeability.set(geometry.regions.at("iron"), 5000.);
///     problem.circuits = {{"winding", 2.5}};
///     problem.coils = {{geometry.regions.at("go"), 0, 100}, {geometry.regions.at("back"), 0,
///     -100}};
struct MagnetostaticProblem
{
  /// A number at a corner of patches.
  struct AtPoint
  {
    /// The corner.
    Point<2> point;
    /// The number.
    double value;
  };

  /// Kelvin's image of the space around a body of revolution. It is a half disc of its own, whose
  /// arc is periodic with that of the half disc around the body.
  struct Exterior
  {
    /// z at the centre of the image.
    double centre = 0;
    /// The radius of the image.
    double radius = 0;
    /// The radius of the half disc around the body.
    double inner_radius = 0;
  };

  /// μ_r > 0, by patch of the geometry.
  PiecewiseFunction<2> relative_permeability = 1.;
  /// J on each patch of the geometry, or nothing.
  std::vector<double> current_density;
  /// A, by boundary id. It holds wherever no other condition does.
  PiecewiseFunction<2> dirichlet = 0.;
  /// ν ∂A/∂n, by boundary id. In the plane it is H along the boundary, taken clockwise.
  PiecewiseFunction<2> neumann;
  /// Without circuits, all currents count as one winding with this many turns.
  double turns = 1;
  /// The length of a planar device across the plane.
  double depth = 1;
  /// Whether it is a body of revolution about the y axis.
  bool is_axisymmetric = false;
  /// μ_r along y, where it differs from that along x.
  PiecewiseFunction<2> relative_permeability_y;
  /// One for each patch of the geometry, or nothing.
  std::vector<MagneticMaterial> materials;
  /// The circuits.
  std::vector<Circuit> circuits;
  /// The coils. No two share a patch.
  std::vector<Coil> coils;
  /// By boundary id. A Neumann function on the same side is added to it.
  std::map<unsigned int, MixedCondition> mixed;
  /// Mixed conditions on sides of patches inside the domain, as sheets of current -c0 A - c1.
  std::vector<std::pair<SideInterval, MixedCondition>> inner_mixed;
  /// Currents in A through thin wires. Their energy is infinite.
  std::vector<AtPoint> point_currents;
  /// Values of A. One of them settles the constant in a piece of the domain where nothing else
  /// does. Any other has no effect, as it has none in the limit of fine meshes.
  std::vector<AtPoint> point_values;
  /// For patches with MagneticMaterial::is_exterior.
  Exterior exterior;
  /// The air-gap elements of a planar device.
  std::vector<MagneticAirGap> air_gaps;
};
} // namespace dealieti
