#include <gmock/gmock.h>

#include "grid/admissibility.h"
#include "grid/load_balance.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>

using namespace layouts;

TEST(PatchMesh, CutsTheInductorIntoThePatchesOfTheMethod)
{
  Inductor inductor;
  EXPECT_EQ(PatchMesh<2>(inductor.geometry, MPI_COMM_SELF, inductor.mesh_data).n_patches(), 93);
  inductor.mesh_data.aspect_ratio_limit = 0;
  EXPECT_EQ(PatchMesh<2>(inductor.geometry, MPI_COMM_SELF, inductor.mesh_data).n_patches(), 42);
}

TEST(PatchMesh, CutsLongCurvedPatchesButNotWedges)
{
  // The arc is 16.5 times the width: three halvings bring that to 2.1.
  const PatchMesh<2> ring = mesh_of(Shapes::annulus_sector(1, 1.1, numbers::PI_2, 1, 1), 2);
  EXPECT_EQ(ring.n_patches(), 8);
  EXPECT_EQ(ring.patch(5).knots[1].n_spans(), 3);
  EXPECT_EQ(mesh_of(Shapes::annulus_sector(0, 1, 0.05, 1, 1), 2).n_patches(), 1);
}

TEST(Admissibility, MeasuresHowIndependentTheConstraintsAre)
{
  using dealieti::internal::smallest_singular_value;
  EXPECT_NEAR(smallest_singular_value(KnotVector(2, 3), {0, 0.125, 0.25, 0.5, 1}), 0.02, 0.005);
  EXPECT_NEAR(smallest_singular_value(KnotVector(1, 2), {0, 0.5, 1}), 1, 1e-14);
  EXPECT_LT(smallest_singular_value(KnotVector(1, 4), {0, 0.1, 0.2, 1}), 1e-14);
}

TEST(Admissibility, TheMarginSplitsACoarseNeighbor)
{
  // Three splits towards a corner put T-junctions at 1/2, 1/4 and 1/8 of the right patch's side.
  for (const double margin : {0., 0.1}) {
    PatchMesh<2>::AdditionalData data;
    data.degree = 2;
    data.admissibility_margin = margin;
    PatchMesh<2> mesh(Shapes::rectangles({0, 1, 2}, {0, 1}), MPI_COMM_SELF, data);
    for (unsigned int level = 0; level < 3; ++level) {
      std::vector<bool> flags(mesh.n_patches(), false);
      flags[level] = true;
      mesh.refine(flags);
    }
    EXPECT_EQ(mesh.n_patches(), margin == 0 ? 11 : 14);
  }
}

TEST(Admissibility, ConsistencySplitsOnlyTheSideWithTheLowerCoefficient)
{
  for (const double right : {0.1, 1., 10.}) {
    PatchMesh<2>::AdditionalData data;
    data.consistency_splitting = true;
    data.coefficients = {1, right};
    PatchMesh<2> mesh(Shapes::rectangles({0, 1, 2}, {0, 1}), MPI_COMM_SELF, data);
    mesh.refine({true, false});
    EXPECT_EQ(mesh.n_patches(), right < 1 ? 8 : 5);
  }
}

TEST(PatchMesh, StaysAsItWasAtTheDepthOfP4est)
{
  PatchMesh<2> mesh = mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 2);
  const auto refine_corner = [&] {
    std::vector<bool> flags(mesh.n_patches(), false);
    flags[0] = true;
    mesh.refine(flags);
  };
  for (unsigned int level = 0; level < 29; ++level)
    refine_corner();
  EXPECT_THROW(refine_corner(), ExcRefinementLimit);
  EXPECT_EQ(mesh.n_patches(), 1 + 3 * 29);
}

TEST(LoadBalance, HeavyPatchesInARowGoToDifferentRanks)
{
  // Consecutive parts would have the weights 3000 and 1400. The best is 2200 each.
  std::vector<int> weights(404, 1);
  std::fill_n(weights.begin(), 4, 1000);
  std::vector<unsigned int> owners(404, 1);
  std::fill_n(owners.begin(), 3, 0);
  dealieti::internal::spread_heavy_patches(weights, 2, owners);
  EXPECT_EQ(std::inner_product(weights.begin(), weights.end(), owners.begin(), 0.), 2200);
  EXPECT_TRUE(std::is_sorted(owners.begin() + 4, owners.end()));
}
