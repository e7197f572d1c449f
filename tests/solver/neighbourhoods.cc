// What a rank holds of a mesh, against the same mesh on one rank.

#include <gmock/gmock.h>

#include "base/communication.h"
#include "grid/point_locator.h"
#include "support/elastic_bodies.h"
#include "support/problems.h"

#include <deal.IETI/numerics/vector_tools.h>

#include <malloc.h>

#include <iostream>
#include <random>

using namespace layouts;
using dealieti::internal::n_ranks;
using dealieti::internal::this_rank;

namespace
{
/// Long patches, so that cuts make several trees of each, and split at random.
template <int dim>
PatchMesh<dim> deeply_split_mesh(const unsigned int seed, MPI_Comm communicator)
{
  typename PatchMesh<dim>::AdditionalData data;
  data.degree = 2;
  PatchMesh<dim> mesh(turned_at_random(box_of<dim>({8, 2, 1}, {2, 2, 1}), seed), communicator,
                      data);
  std::mt19937 random(seed);
  for (unsigned int level = 0; level < (dim == 2 ? 5 : 3); ++level) {
    std::vector<bool> flags(mesh.n_patches());
    for (unsigned int n = 0; n < 3 + level; ++n)
      flags[random() % flags.size()] = true;
    mesh.refine(flags);
  }
  return mesh;
}

template <int dim>
void expect_constraints_as_on_one_rank(const unsigned int seed)
{
  const PatchMesh<dim> mesh = deeply_split_mesh<dim>(seed, MPI_COMM_WORLD);
  typename MultiPatchSpace<dim>::AdditionalData data;
  data.n_components = 2;
  std::mt19937 random(seed);
  for (unsigned int i = 0; i < 2 * mesh.geometry().boundary().size(); ++i)
    if (random() % 3 > 0)
      data.natural_components.emplace_back(i / 2, i % 2);
  const MultiPatchSpace<dim> shared(mesh, data);
  const MultiPatchSpace<dim> whole(deeply_split_mesh<dim>(seed, MPI_COMM_SELF), data);
  ASSERT_EQ(shared.n_patches(), whole.n_patches());
  EXPECT_EQ(shared.interface_constraints().n_primal, whole.interface_constraints().n_primal);
  for (unsigned int k = 0; k < whole.n_patches(); ++k)
    EXPECT_TRUE(shared.patch(k).knots == whole.patch(k).knots) << k;

  PiecewiseFunction<dim> boundary_values;
  for (unsigned int id = 0; id < mesh.geometry().boundary().size(); ++id)
    boundary_values.set({id}, scalar<dim>([id](const Point<dim> &x) { return id + x.norm(); }));
  OwnedVectors values = shared.make_owned_vectors();
  PatchVectors expected_values = whole.make_vectors();
  interpolate_boundary_values(shared, boundary_values, values);
  interpolate_boundary_values(whole, boundary_values, expected_values);
  const auto primal_rows = [](const InterfaceConstraints::Subdomain &subdomain) {
    std::vector<std::pair<unsigned int, std::vector<std::pair<unsigned int, double>>>> rows;
    rows.reserve(subdomain.primal_constraints.size());
    for (const auto &[unknown, weights] : subdomain.primal_constraints)
      rows.emplace_back(unknown, weights);
    return rows;
  };
  for (const unsigned int k : shared.owned_patches()) {
    const auto &own = shared.interface_constraints().subdomains[k];
    const auto &expected = whole.interface_constraints().subdomains[k];
    EXPECT_EQ(own.skeleton_dofs, expected.skeleton_dofs);
    EXPECT_EQ(own.fixed_dofs, expected.fixed_dofs);
    EXPECT_EQ(primal_rows(own), primal_rows(expected));
    EXPECT_EQ(values[k], expected_values[k]);
  }
}

template <int dim>
void expect_tree_to_find_the_first_patch()
{
  const PatchMesh<dim> mesh = deeply_split_mesh<dim>(3, MPI_COMM_WORLD);
  EXPECT_GT(mesh.layout()->tree_starts.size(), 1 + mesh.geometry().n_patches());
  std::mt19937 random(1);
  for (unsigned int n = 0; n < 2000; ++n) {
    // Many of these lie on sides and corners.
    const Patch<dim> &patch = mesh.patch(random() % mesh.n_patches());
    Point<dim> own;
    for (unsigned int d = 0; d < dim; ++d)
      own[d] = static_cast<double>(random() % 4) / 3;
    const Point<dim> parameter = patch.to_geometry(own);
    const auto holds = [&](const Patch<dim> &other) {
      return other.geometry_patch == patch.geometry_patch &&
             dealieti::internal::contains(
                 dealieti::internal::Box<dim>{other.lower, other.lower + other.extent}, parameter);
    };
    const auto &all = mesh.layout()->patches;
    ASSERT_EQ(patch_at_parameter(*mesh.layout(), patch.geometry_patch, parameter),
              std::find_if(all.begin(), all.end(), holds) - all.begin());
  }
}

/// A box from `x` on, whose first direction has many knots.
template <int dim>
NURBSPatch<dim> box_with_knots(const double x, const unsigned int n_spans)
{
  std::array<KnotVector, dim> knots;
  knots[0] = KnotVector(1, n_spans);
  std::vector<Point<dim>> points;
  for (unsigned int line = 0; line < (dim == 2 ? 2 : 4); ++line)
    for (unsigned int i = 0; i <= n_spans; ++i) {
      Point<dim> &point = points.emplace_back();
      point[0] = x + 1. * i / n_spans;
      for (unsigned int d = 1; d < dim; ++d)
        point[d] = (line >> (d - 1)) % 2;
    }
  return {knots, points};
}

/// The most bytes that the second rank has on its heap at the start or the end of a phase. It and
/// the first own one heavy patch each, and none of the box that is split.
template <int dim>
std::pair<double, double> patches_and_held_bytes(const unsigned int splits)
{
  const auto heap = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
  const double before = heap();
  typename PatchMesh<dim>::AdditionalData data;
  data.degree = dim == 2 ? 3 : 2;
  data.knot_spans = {1, 1, dim == 2 ? 2 : 1};
  data.aspect_ratio_limit = 0;
  const unsigned int n_spans = dim == 2 ? 6000 : 1400;
  PatchMesh<dim> mesh(Geometry<dim>({box_with_knots<dim>(0, n_spans),
                                     box_with_knots<dim>(2, n_spans), box_with_knots<dim>(4, 1)}),
                      MPI_COMM_WORLD, data);
  for (unsigned int level = 0; level < splits; ++level) {
    std::vector<bool> flags(mesh.n_patches(), true);
    flags[0] = flags[1] = false;
    mesh.refine(flags);
  }
  DiffusionProblem<dim> problem;
  problem.source = 1.;
  for (const unsigned int k : {0, 1})
    for (unsigned int side = 1; side < 2 * dim; ++side)
      problem.neumann.set(mesh.geometry().boundary_ids(k, side), 0.);
  double most = 0;
  typename DiffusionSolver<dim>::AdditionalData options;
  options.progress = [&](const std::string &, const double done) {
    most = std::max(most, done == 0 || done == 1 ? heap() - before : 0);
  };
  DiffusionSolver<dim> solver(mesh, problem, options);
  solver.solve();
  if (this_rank(MPI_COMM_WORLD) == 1) {
    EXPECT_EQ(solver.space().owned_patches().size(), 1);
  }
  return {mesh.n_patches(), most};
}

template <int dim>
void expect_few_bytes_for_other_patches(const unsigned int splits)
{
  // What the libraries allocate once must not count.
  patches_and_held_bytes<dim>(1);
  const auto [few, bytes_with_few] = patches_and_held_bytes<dim>(1);
  const auto [many, bytes_with_many] = patches_and_held_bytes<dim>(splits);
  if (this_rank(MPI_COMM_WORLD) != 1)
    return;
  const double per_patch = (bytes_with_many - bytes_with_few) / (many - few);
  std::cout << per_patch << " bytes for each patch of another rank\n";
  EXPECT_GT(per_patch, sizeof(Patch<dim>));
  EXPECT_LT(per_patch, 200);
}
} // namespace

TEST(ParallelNeighbourhoods, GiveTheConstraintsAndFixedValuesOfTheWholeMesh)
{
  for (unsigned int seed = 0; seed < 4; ++seed) {
    expect_constraints_as_on_one_rank<2>(seed);
    expect_constraints_as_on_one_rank<3>(seed);
  }
}

TEST(ParallelNeighbourhoods, TheTreeOfSplitsFindsThePatchOfAParameter)
{
  expect_tree_to_find_the_first_patch<2>();
  expect_tree_to_find_the_first_patch<3>();
}

TEST(ParallelNeighbourhoods, APlanarPatchOfAnotherRankTakesUnder200Bytes)
{
  if (n_ranks(MPI_COMM_WORLD) != 3)
    GTEST_SKIP() << "It takes three ranks.";
  expect_few_bytes_for_other_patches<2>(6);
}

TEST(ParallelNeighbourhoods, AVolumeOfAnotherRankTakesUnder200Bytes)
{
  if (n_ranks(MPI_COMM_WORLD) != 3)
    GTEST_SKIP() << "It takes three ranks.";
  expect_few_bytes_for_other_patches<3>(4);
}
