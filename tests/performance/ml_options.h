#pragma once

#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <string>
#include <vector>

/// Smoothed aggregation for three components. `motions` holds the six rigid motions one after the
/// other, and must outlive the preconditioner.
inline Teuchos::ParameterList elastic_ml_options(std::vector<double> &motions,
                                                 const std::string &smoother,
                                                 const double threshold)
{
  Teuchos::ParameterList list;
  ML_Epetra::SetDefaults("SA", list);
  list.set("ML output", 0);
  list.set("PDE equations", 3);
  list.set("null space: type", "pre-computed");
  list.set("null space: dimension", 6);
  list.set("null space: vectors", motions.data());
  list.set("aggregation: type", "Uncoupled");
  list.set("aggregation: threshold", threshold);
  list.set("coarse: max size", 2000);
  list.set("smoother: type", smoother);
  list.set("smoother: sweeps", smoother == "Chebyshev" ? 2 : 1);
  return list;
}
