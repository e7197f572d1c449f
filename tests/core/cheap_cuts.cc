// Which long patches PatchMesh cuts when the cuts must be cheap.

#include <gmock/gmock.h>

#include <deal.IETI/grid/patch_mesh.h>
#include <deal.IETI/grid/shapes.h>

#include <cmath>
#include <random>

using namespace dealieti;

namespace
{
double functions_of_first_mesh(const Geometry<2> &geometry, PatchMesh<2>::AdditionalData data,
                               const double limit, const bool only_if_cheap)
{
  data.aspect_ratio_limit = limit;
  data.cut_only_if_cheap = only_if_cheap;
  const PatchMesh<2> mesh(geometry, MPI_COMM_SELF, data);
  double count = 0;
  for (unsigned int k = 0; k < mesh.n_patches(); ++k)
    count += mesh.patch(k).n_dofs();
  return count;
}
} // namespace

TEST(CheapCuts, AreAllMadeExactlyWhenTheyFitTheBudget)
{
  std::mt19937 random(9);
  std::uniform_real_distribution<double> decades(0.5, 2.7);
  unsigned int n_cheap = 0;
  constexpr unsigned int n_trials = 12;
  for (unsigned int trial = 0; trial < n_trials; ++trial) {
    const double thickness = std::pow(10., -decades(random));
    const Geometry<2> geometry = Shapes::rectangles({0, 1, 1.7}, {0, 1, 1 + thickness, 2});
    PatchMesh<2>::AdditionalData data;
    data.degree = 2 + trial % 3;
    data.knot_spans = {trial % 2 == 0 ? 3U : 20U};
    data.splits = trial % 4 / 2;
    const double uncut = functions_of_first_mesh(geometry, data, 0, false);
    const double cut = functions_of_first_mesh(geometry, data, 3, false);
    const bool is_cheap = cut <= 1e5 && cut <= 200 * uncut;
    EXPECT_EQ(functions_of_first_mesh(geometry, data, 3, true), is_cheap ? cut : uncut) << trial;
    n_cheap += is_cheap ? 1 : 0;
  }
  EXPECT_GT(n_cheap, 0U);
  EXPECT_LT(n_cheap, n_trials);
}

TEST(CheapCuts, LeaveAVeryThinLayerWhole)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 1}, {0, 1, 1.00001, 2});
  EXPECT_EQ(functions_of_first_mesh(geometry, {}, 3, true), 3 * 7 * 7);
}

TEST(CheapCuts, StayInTheBudgetWhereNoTJunctionIsAdmissible)
{
  PatchMesh<2>::AdditionalData data;
  data.degree = 1;
  data.knot_spans = {1};
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 1.1}, {0, 1, 1.1});
  EXPECT_LE(functions_of_first_mesh(geometry, data, 3, true), 200 * 4 * 2 * 2);
}
