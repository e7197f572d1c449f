// RingCoupling, against the closed forms for concentric annuli.

#include <gmock/gmock.h>

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/numerics/ring_solution.h>
#include <deal.IETI/numerics/solution_integrals.h>

#include <complex>
#include <random>

using namespace dealieti;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
constexpr double shaft_radius = 0.7;
constexpr double frame_radius = 1.5;

/// A rotor up to the radius 1 and a stator from 1 + `gap` on, which is drawn turned.
struct TwoAnnuli
{
  Geometry<2> geometry() const
  {
    const double sector = 2 * numbers::PI / n_sectors;
    const auto rotor = Shapes::annulus_sector(shaft_radius, 1, sector, 1, n_sectors == 1 ? 8 : 2);
    const auto stator =
        Shapes::annulus_sector(1 + gap, frame_radius, sector, 1, n_sectors == 1 ? 12 : 3);
    std::vector<NURBSPatch<2>> patches;
    for (const Geometry<2> *part : {&rotor, &stator})
      for (unsigned int k = 0; k < part->n_patches(); ++k) {
        const NURBSPatch<2> &patch = part->patch(k);
        std::vector<Point<2>> points = patch.control_points();
        // The stator is mirrored too, so that its parameter runs clockwise.
        for (Point<2> &x : points) {
          const std::complex<double> z =
              std::complex(x[0], -x[1]) * std::polar(1., sector + stator_start);
          x = part == &stator ? Point<2>(z.real(), z.imag()) : x + rotor_offset;
        }
        patches.emplace_back(std::array{patch.knots(0), patch.knots(1)}, points, patch.weights());
      }
    Geometry<2> whole(patches);
    std::array<std::vector<unsigned int>, 2> ends;
    for (unsigned int id = 0; id < whole.boundary().size(); ++id) {
      const double r = whole.boundary_midpoint(id).norm();
      const auto is_at = [&](const double radius) { return std::abs(r - radius) < gap / 3; };
      if (is_at(1) || is_at(1 + gap))
        whole.boundaries[is_at(1) ? "rotor" : "stator"].push_back(id);
      else if (is_at(shaft_radius) || is_at(frame_radius))
        whole.boundaries[is_at(shaft_radius) ? "shaft" : "frame"].push_back(id);
      else
        ends[r < 1 ? 0 : 1].push_back(id);
    }
    for (const std::vector<unsigned int> &pair : ends)
      if (!pair.empty() && sign_of_sides != 0)
        whole.join_periodic(pair[0], pair[1], sign_of_sides);
    return whole;
  }

  double gap;
  unsigned int n_sectors = 1;
  /// 0 leaves them ordinary boundaries.
  int sign_of_sides = 1;
  double stator_start = 2.2;
  Tensor<1, 2> rotor_offset = {};
};

/// -div((1 + c |∇u|²) ∇u) = f in both parts.
struct MachineForm : WeakForm<2>
{
  explicit MachineForm(const Geometry<2> &geometry)
  {
    traits.linear = true;
    RingCoupling &ring = rings.emplace_back();
    ring.inner_boundaries = geometry.boundaries.at("rotor");
    ring.outer_boundaries = geometry.boundaries.at("stator");
    ring.name = "gap";
  }

  void evaluate(const FormInput<2> &in, FormOutput<2> &out) const override
  {
    const Tensor<2, 2> identity = unit_symmetric_tensor<2>();
    for (unsigned int q = 0; q < in.size(); ++q) {
      const Tensor<1, 2> g = in.gradient_at(q);
      out.set_flux(q, (1 + c * g * g) * g);
      out.set_derivative(q, (1 + c * g * g) * identity + 2 * c * outer_product(g, g));
      out.source()[q] = sources[in.points[q].norm() < 1 ? 0 : 1];
    }
  }

  bool is_fixed(const unsigned int id, const unsigned int component) const override
  {
    return WeakForm<2>::is_fixed(id, component) &&
           std::count(natural.begin(), natural.end(), id) == 0;
  }

  void fixed_values(unsigned int, unsigned int, unsigned int, const std::vector<Point<2>> &points,
                    std::vector<double> &values) const override
  {
    std::transform(points.begin(), points.end(), values.begin(), given);
  }

  double c = 0;
  std::array<double, 2> sources = {};
  std::vector<unsigned int> natural;
  std::function<double(const Point<2> &)> given = [](const Point<2> &) { return 0.; };
};

PatchMesh<2> randomly_split(const Geometry<2> &geometry, const unsigned int n_splits,
                            const unsigned int degree = 4)
{
  PatchMesh<2>::AdditionalData data;
  data.degree = degree;
  data.knot_spans = {8};
  PatchMesh<2> mesh(geometry, MPI_COMM_WORLD, data);
  std::mt19937 random(n_splits);
  for (unsigned int i = 0; i < n_splits; ++i) {
    std::vector<bool> flags(mesh.n_patches());
    flags[random() % flags.size()] = true;
    mesh.refine(flags);
  }
  return mesh;
}

/// For u = cos nθ on the shaft and 2 sin nθ on the frame. An annulus of logarithmic width δ has the
/// stiffness ν n [coth nδ, -1 / sinh nδ; -1 / sinh nδ, coth nδ] for this mode.
RingSolution one_mode(const TwoAnnuli &shape, const RingCoupling &ring, const double n)
{
  const double rotor = n * std::log(1 / shaft_radius);
  const double gap = n * std::log(1 + shape.gap);
  const double stator = n * std::log(frame_radius / (1 + shape.gap));
  const std::complex<double> inner_load = std::polar(1 / std::sinh(rotor), -n * ring.inner_angle);
  const std::complex<double> outer_load =
      std::polar(2 / std::sinh(stator), -n * ring.outer_angle - numbers::PI / 2);
  const double own = ring.coefficient / std::tanh(gap);
  const double across = ring.coefficient / std::sinh(gap);
  const double a = own + 1 / std::tanh(rotor);
  const double b = own + 1 / std::tanh(stator);
  const std::complex<double> inner =
      (b * inner_load + across * outer_load) / (a * b - across * across);
  const std::complex<double> outer =
      (a * outer_load + across * inner_load) / (a * b - across * across);
  const std::complex<double> product = inner * std::conj(outer);
  const double sector = 2 * numbers::PI / shape.n_sectors;
  return {sector / 4 * n *
              (own * (std::norm(inner) + std::norm(outer)) - 2 * across * product.real()),
          sector / 2 * n * n * across * product.imag(),
          sector,
          1,
          1 + shape.gap,
          {{n, inner, outer}}};
}

/// Turns the rotor between solves. The mode is harmonic number `j` of the sector.
void expect_one_mode(const TwoAnnuli &shape, const unsigned int j, const double coefficient,
                     const bool by_newton, const double tolerance = 1e-6)
{
  SCOPED_TRACE(testing::Message() << "gap " << shape.gap << ", " << shape.n_sectors << " sectors");
  PatchMesh<2> mesh = randomly_split(shape.geometry(), 5);
  const double n = shape.n_sectors * (j + (shape.sign_of_sides < 0 ? 0.5 : 0));
  const auto form = std::make_shared<MachineForm>(mesh.geometry());
  form->traits.linear = !by_newton;
  form->given = [n](const Point<2> &x) {
    const double angle = n * std::atan2(x[1], x[0]);
    return x.norm() < 1 ? std::cos(angle) : 2 * std::sin(angle);
  };
  RingCoupling &ring = form->rings[0];
  ring.coefficient = coefficient;
  ring.antiperiodic = shape.sign_of_sides < 0;
  ring.outer_angle = -0.1;
  ring.inner_radius = shape.rotor_offset.norm() > 0 ? 1 : 0;
  AdaptiveSolver<2> solver(mesh, {form});
  solver.options().tolerance = 1e-10;
  for (const double angle : {0.05, -17.}) {
    ring.inner_angle = angle;
    const CycleResult result = solver.solve();
    const RingSolution found = evaluate_ring(solver.space(), solver.solution(), 0, j + 2);
    const RingSolution expected = one_mode(shape, ring, n);
    EXPECT_NEAR(found.energy / expected.energy, 1, tolerance);
    RingCoupling further = ring;
    further.inner_angle += numbers::PI / 2 / n;
    const double peak_torque = std::hypot(expected.torque, one_mode(shape, further, n).torque);
    EXPECT_NEAR(found.torque, expected.torque, tolerance * peak_torque);
    EXPECT_NEAR(found.sector_angle, expected.sector_angle, 1e-14);
    EXPECT_NEAR(found.harmonics[j].order, n, 1e-12);
    EXPECT_LT(std::abs(found.harmonics[j].inner - expected.harmonics[0].inner), tolerance);
    EXPECT_LT(std::abs(found.harmonics[j].outer - expected.harmonics[0].outer), tolerance);
    EXPECT_LT(std::abs(found.harmonics[j + 1].inner), tolerance);
    EXPECT_LT(*result.estimate, 1e3 * tolerance * result.energy_norm);
    EXPECT_LE(result.iterations, 30U) << "three for each digit";
    if (angle < 0 && !by_newton)
      EXPECT_EQ(result.n_condensed, 0U);
  }
}

void expect_ring_refusal(const TwoAnnuli &shape, const std::string &cause,
                         const std::function<void(MachineForm &)> &change)
{
  PatchMesh<2> mesh(shape.geometry(), MPI_COMM_WORLD);
  const auto form = std::make_shared<MachineForm>(mesh.geometry());
  change(*form);
  EXPECT_THAT(
      [&] { AdaptiveSolver<2>(mesh, {form}).solve(); },
      ThrowsMessage<ExcInvalidInput>(testing::AllOf(HasSubstr("\"gap\""), HasSubstr(cause))));
}
} // namespace

TEST(ParallelRings, OneModeOnWholeCircles)
{
  expect_one_mode({0.003}, 2, 1e-2, false);
  expect_one_mode({0.3}, 1, 5, true);
}

TEST(ParallelRings, OneModeOnSectors)
{
  expect_one_mode({0.01, 4, -1}, 0, 1, false);
  expect_one_mode({0.2, 12, -1}, 0, 1e4, true);
  expect_one_mode({0.05, 5, 1}, 1, 0.1, false);
}

TEST(ParallelRings, ARotorMayBeSlightlyOffCentre)
{
  expect_one_mode({0.01, 8, -1, -1, Point<2>(1e-4, -1e-4)}, 0, 1, false, 1e-3);
}

TEST(ParallelRings, FixedEndsConvergeWithAFittingEstimate)
{
  const TwoAnnuli shape{0.02, 4, 0, 0};
  const auto exact = std::make_shared<Expression<2>>("1 + log(x^2 + y^2) + x*y*(x^2 - y^2)");
  for (const bool by_newton : {false, true}) {
    PatchMesh<2> mesh = randomly_split(shape.geometry(), 0, 2);
    const auto form = std::make_shared<MachineForm>(mesh.geometry());
    form->traits.linear = !by_newton;
    form->given = [&](const Point<2> &x) { return exact->value(x); };
    AdaptiveSolver<2> solver(mesh, {form, exact});
    const CycleResult coarse = solver.solve();
    mesh.refine_global();
    const CycleResult fine = solver.solve();
    EXPECT_NEAR(*coarse.h1_error / *fine.h1_error, 4, 0.4);
    EXPECT_NEAR(*coarse.estimate / *fine.estimate, 4, 0.4);
    // ∫ |∇u|² over the quarter annulus, the ring included.
    const double squared_norm = numbers::PI / 2 *
                                (4 * std::log(frame_radius / shaft_radius) +
                                 (std::pow(frame_radius, 8) - std::pow(shaft_radius, 8)) / 8);
    EXPECT_NEAR(std::pow(fine.energy_norm, 2) / squared_norm, 1, 1e-5);
  }
}

/// Whatever the material, all that the rotor's source gives must cross the ring.
TEST(ParallelRings, HoldsARotorAndJoinsFloatingParts)
{
  const TwoAnnuli shape{0.01, 3};
  const double rotor_area = numbers::PI / 3 * (1 - std::pow(shaft_radius, 2));
  const double stator_area = numbers::PI / 3 * (std::pow(frame_radius, 2) - std::pow(1.01, 2));
  for (const bool all_float : {false, true})
    for (const double c : {0., 50.}) {
      PatchMesh<2> mesh = randomly_split(shape.geometry(), 3, 3);
      const auto form = std::make_shared<MachineForm>(mesh.geometry());
      form->c = c;
      form->traits.linear = c == 0;
      form->rings[0].coefficient = 1e-3;
      form->rings[0].inner_angle = 1;
      form->sources = {1, -rotor_area / stator_area};
      form->natural = mesh.geometry().boundaries.at("shaft");
      for (const unsigned int id : mesh.geometry().boundaries.at("frame"))
        if (all_float)
          form->natural.push_back(id);
      AdaptiveSolver<2> solver(mesh, {form});
      solver.solve();
      const RingSolution ring = evaluate_ring(solver.space(), solver.solution(), 0, 1);
      const double drop = rotor_area * std::log(1.01) / (1e-3 * 2 * numbers::PI / 3);
      EXPECT_NEAR((ring.harmonics[0].inner - ring.harmonics[0].outer).real() / drop, 1, 1e-6);
      EXPECT_NEAR(ring.energy / (rotor_area * drop / 2), 1, 1e-6);
      const auto fluxes =
          boundary_fluxes(solver.space(), *form, solver.solution(), mesh.geometry().boundaries);
      EXPECT_NEAR(fluxes.at("rotor")[0] / rotor_area, -1, 1e-4);
      EXPECT_NEAR(fluxes.at("stator")[0] / rotor_area, 1, 1e-4);
      EXPECT_LT(std::abs(ring.torque), 1e-5 * ring.energy);
      if (all_float && c == 0) {
        form->sources[1] = 0;
        EXPECT_THROW(AdaptiveSolver<2>(mesh, {form}).solve(), ExcInvalidInput);
      }
    }
}

/// Sources of opposite signs meet at the seams, so that the traces have all modes.
TEST(ParallelRings, RoughTracesHaveTheEnergyAndTorqueOfTheirFourierSeries)
{
  const TwoAnnuli shape{0.02, 6, -1};
  PatchMesh<2> mesh = randomly_split(shape.geometry(), 0, 2);
  const auto form = std::make_shared<MachineForm>(mesh.geometry());
  form->sources = {1, 3};
  form->rings[0].antiperiodic = true;
  form->rings[0].inner_angle = 0.3;
  AdaptiveSolver<2> solver(mesh, {form});
  solver.options().max_cycles = 4;
  solver.run();
  PatchVectors rough = solver.solution();
  for (Vector<double> &on_patch : rough)
    for (double &coefficient : on_patch)
      coefficient = std::pow(coefficient, 3);
  for (const PatchVectors &u : {PatchVectors(solver.solution()), rough}) {
    const RingSolution ring = evaluate_ring(solver.space(), u, 0, 300);
    double energy = 0;
    double torque = 0;
    for (const auto &[n, inner, outer] : ring.harmonics) {
      const double width = n * std::log(1.02);
      const std::complex<double> product = inner * std::conj(outer) / std::sinh(width);
      energy += n * ((std::norm(inner) + std::norm(outer)) / std::tanh(width) - 2 * product.real());
      torque += 2 * n * n * product.imag();
    }
    EXPECT_NEAR(ring.energy / (ring.sector_angle / 4 * energy), 1, 1e-6);
    EXPECT_NEAR(ring.torque / (ring.sector_angle / 4 * torque), 1, 1e-6);
  }
}

TEST(ParallelRings, RefusesWhatIsNoRing)
{
  const TwoAnnuli quarter{0.1, 4};
  const auto expect = [](const TwoAnnuli &shape, const std::string &cause,
                         const std::function<void(RingCoupling &)> &change) {
    expect_ring_refusal(shape, cause, [&](MachineForm &form) { change(form.rings[0]); });
  };
  expect(quarter, "no boundaries on its outer", [](auto &ring) { ring.outer_boundaries.clear(); });
  expect(quarter, "boundary id 99", [](auto &ring) { ring.inner_boundaries.push_back(99); });
  expect(quarter, "45 degrees on its inner", [](auto &ring) { ring.inner_boundaries.pop_back(); });
  expect(quarter, "about one centre", [](auto &ring) { ring.centre[0] = 0.05; });
  expect(quarter, "give a positive one", [](auto &ring) { ring.coefficient = 0; });
  expect(quarter, "not finite", [](auto &ring) { ring.inner_angle = std::nan(""); });
  expect(quarter, "must be larger",
         [](auto &ring) { std::swap(ring.inner_boundaries, ring.outer_boundaries); });
  expect(quarter, "has patches in it",
         [&](auto &ring) { ring.inner_boundaries = quarter.geometry().boundaries.at("shaft"); });
  expect(quarter, "sector antiperiodic as", [](auto &ring) { ring.antiperiodic = true; });
  expect({0.1, 4, -1}, "sector periodic as", [](auto &) {});
  expect({0.1, 3, -1}, "even number", [](auto &ring) { ring.antiperiodic = true; });
  expect_ring_refusal({0.1, 4, 0}, "does not continue",
                      [](MachineForm &form) { form.natural = {0, 1, 2, 3, 4, 5}; });
  expect_ring_refusal(quarter, "one component",
                      [](MachineForm &form) { form.traits.revolved = true; });
}
