#pragma once

// The path of this header in release 1.0.
#include <deal.IETI/physics/diffusion/diffusion_solver.h>
