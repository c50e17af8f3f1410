#include "solver/multigrid/describe.h"

#include "residual/law_registry.h"
#include "solver/multigrid/pc.h"

/* A flow whose unit vectors have a shorter mean turns too much to have a direction. */
static const double leastCoherence = 0.3;
/* Added to the direction, so that rounding does not decide the order along grid lines that lie across it. */
static const double tilt[3] = {0.011, 0.019, 0.007};
/* Its components are first rounded to this, so that a resumed run orders its rows as the unbroken one did. */
static const double grain = 0.25;
enum { MOST_SAMPLES = 4000 };

static void FindDirection(const RdOperator *op, const double *state, double direction[3]) {
  const RdLaw *law = op->problem->law;
  const int dim = op->mesh->dim, n = op->mesh->numOwned;
  const RdLawSlice velocity = RdLawVariableSlice(law, dim, law->velocity);
  double sum[3] = {0};
  int count = 0;
  for (size_t i = 0; dim > 1 && velocity.count && i < (size_t)n; i += 1 + n / MOST_SAMPLES, count++) {
    const double *momentum = state + i * op->numVariables + velocity.first;
    const double length = sqrt(RdSquaredLength(momentum, dim));
    for (int d = 0; length > 0 && d < dim; d++) sum[d] += momentum[d] / length;
  }
  const double length = sqrt(RdSquaredLength(sum, dim));
  for (int d = 0; length > leastCoherence * count && d < 3; d++)
    direction[d] = grain * round(sum[d] / length / grain) + tilt[d];
}

/* The schemes that are scaled for slow flow are nearly central there, and their factors less stable. More fill cures
   that at no cost in iterations, but is dear in 3D and does not suffice in a boundary layer. Those take more weight. */
static void AllowForSlowFlow(const RdOperator *op, RdMultigridMesh *mesh) {
  const double slowMach2 = 0.09, extraWeight = 1.5, mach2 = op->problem->physics.streamMach2;
  if (!op->scheme.scalesSlowFlow || mach2 <= 0 || mach2 >= slowMach2) return;
  if (mesh->dim == 2 && !RdLawIsViscous(op->problem->law))
    mesh->extraFill = 1;
  else
    mesh->weightFactor += extraWeight * (1 - mach2 / slowMach2);
}

PetscErrorCode RdMultigridDescribe(PC pc, const RdOperator *op, Vec state) {
  RdMultigridMesh mesh = {
      .dim = op->mesh->dim, .coords = op->mesh->coords, .roundness = op->roundness, .weightFactor = 1};
  const double *q;
  PetscFunctionBeginUser;
  AllowForSlowFlow(op, &mesh);
  PetscCall(VecGetArrayRead(state, &q));
  FindDirection(op, q, mesh.direction);
  PetscCall(VecRestoreArrayRead(state, &q));
  PetscCall(RdMultigridSetMesh(pc, &mesh));
  PetscFunctionReturn(0);
}
