#include "case/estimate.h"

#include <ctype.h>

#include "analysis/embedded.h"
#include "analysis/recovery.h"
#include "base/reporting/collective.h"
#include "base/reporting/messages.h"
#include "mesh/distribute.h"

/* Halving the cells of a second-order scheme removes this share of the error. Corners keep that order, since the finer
   mesh is graded toward them. */
static const double shareRemoved = 0.75;

/* Interpolation misses much of the error made in the first cells at a corner. Explicit steps at this share of the
   stable one carry it to where the interpolated adjoint weighs it well. A supersonic stream sweeps it a few cells on.
   In a subsonic one more than a step would set off waves, and drag needs none: unlike the adjoints of the other forces,
   its own is nearly smooth at a trailing edge. */
enum { SUPERSONIC_STEPS = 24, STEPS_PER_RATE = 8 };
static const double relaxationCfl = 0.8;

typedef struct {
  RdEmbedded embedded;
  RdLocalMesh mesh;
  RdOperator op;
} Fine;

static PetscErrorCode Prolong(const RdSolution *s, const Fine *fine, RdProlongation method, Vec coarse, Vec *vector) {
  double *from, *to, *owned;
  PetscFunctionBeginUser;
  PetscCall(RdDomainGather(&s->domain, coarse, &from));
  PetscCall(RdEmbeddedProlong(&fine->embedded, method, s->op.numVariables, from, &to));
  PetscCall(RdOperatorCreateVector(&fine->op, vector));
  PetscCall(VecGetArrayWrite(*vector, &owned));
  PetscCall(RdLocalMeshScatter(&fine->mesh, s->op.numVariables, to, owned));
  PetscCall(VecRestoreArrayWrite(*vector, &owned));
  PetscCall(PetscFree(from));
  PetscCall(PetscFree(to));
  PetscFunctionReturn(0);
}

/* The coarse solve has removed the residual's product with any linear adjoint. What is left is the product with the
   rest of the adjoint, which lives on the midpoints of the edges. */
static PetscErrorCode Shares(const RdSolution *s, const Fine *fine, Vec coarseAdjoint, Vec adjoint, Vec residual,
                             double *shares) {
  const size_t size = s->op.numVariables;
  const RdTransfer *transfer = &fine->embedded.transfer;
  const size_t width = transfer->width;
  const double *owned;
  double *products;
  Vec rest;
  PetscFunctionBeginUser;
  PetscCall(Prolong(s, fine, RD_PROLONG_LINEAR, coarseAdjoint, &rest));
  PetscCall(VecAYPX(rest, -1, adjoint));
  PetscCall(VecPointwiseMult(rest, rest, residual));
  PetscCall(PetscMalloc1(fine->embedded.fine.numNodes * size, &products));
  PetscCall(VecGetArrayRead(rest, &owned));
  PetscCall(RdLocalMeshGather(&fine->mesh, (int)size, owned, products));
  PetscCall(VecRestoreArrayRead(rest, &owned));
  PetscCall(PetscArrayzero(shares, RdDomainWhole(&s->domain)->numNodes));
  for (int node = RdDomainWhole(&s->domain)->numNodes; node < fine->embedded.fine.numNodes; node++) {
    double sum = 0;
    for (size_t v = 0; v < size; v++) sum += products[node * size + v];
    for (size_t e = node * width; e < (node + 1) * width; e++) shares[transfer->nodes[e]] += transfer->weights[e] * sum;
  }
  for (int node = 0; node < RdDomainWhole(&s->domain)->numNodes; node++) shares[node] = fabs(shares[node]);
  PetscCall(PetscFree(products));
  PetscCall(VecDestroy(&rest));
  PetscFunctionReturn(0);
}

static PetscErrorCode Step(const RdOperator *op, const double *rates, Vec residual, Vec state) {
  const size_t size = op->numVariables;
  const double *r;
  double *q;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(residual, &r));
  PetscCall(VecGetArray(state, &q));
  for (size_t e = 0; e < size * op->mesh->numOwned; e++)
    q[e] -= relaxationCfl * op->scheme.stableCfl * r[e] / rates[e / size];
  PetscCall(VecRestoreArray(state, &q));
  PetscCall(VecRestoreArrayRead(residual, &r));
  PetscCall(RdOperatorEnforce(op, state));
  PetscFunctionReturn(0);
}

/* Keeps `residual` that of `state`, and leaves both as they were if the steps make matters worse. */
static PetscErrorCode Relax(RdOperator *op, int numSteps, Vec state, Vec residual) {
  double *rates, before, after;
  Vec start;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(op->mesh->numOwned, &rates));
  PetscCall(VecDuplicate(state, &start));
  PetscCall(VecCopy(state, start));
  PetscCall(VecNorm(residual, NORM_1, &before));
  for (int step = 0; step < numSteps; step++) {
    if (step % STEPS_PER_RATE == 0) PetscCall(RdOperatorRates(op, state, rates));
    PetscCall(Step(op, rates, residual, state));
    PetscCall(RdOperatorResidual(op, state, residual));
  }
  PetscCall(VecNorm(residual, NORM_1, &after));
  if (!(after <= before)) {
    PetscCall(VecCopy(start, state));
    PetscCall(RdOperatorResidual(op, state, residual));
  }
  PetscCall(VecDestroy(&start));
  PetscCall(PetscFree(rates));
  PetscFunctionReturn(0);
}

PetscErrorCode RdEstimateInterpolationError(const RdSolution *s, double *error, double *shares) {
  double *values;
  PetscFunctionBeginUser;
  PetscCall(RdDomainGather(&s->domain, s->state, &values));
  for (size_t i = 0; i < (size_t)RdDomainWhole(&s->domain)->numNodes; i++) values[i] = values[i * s->op.numVariables];
  PetscCall(RdInterpolationErrors(RdDomainWhole(&s->domain), values, shares, error));
  PetscCallMPI(MPI_Bcast(error, 1, MPI_DOUBLE, 0, s->comm));
  PetscCall(PetscFree(values));
  PetscFunctionReturn(0);
}

PetscErrorCode RdEstimateError(const RdAdjoints *adjoints, const RdOutline *outline, int coefficient, double *error,
                               double *shares) {
  const RdSolution *s = adjoints->solution;
  const RdLagrangian *force = &adjoints->forces[coefficient];
  const RdForceReference reference = RdFlowForceReference(&s->flow);
  Fine fine = {0};
  RdError failure;
  Vec state, coarseAdjoint, adjoint, residual;
  double weighted, coarseForces[RD_NUM_COEFFICIENTS], fineForces[RD_NUM_COEFFICIENTS];
  PetscFunctionBeginUser;
  PetscCall(
      RdCheckRoot(s->comm, RdEmbeddedCreate(RdDomainWhole(&s->domain), outline, &fine.embedded, &failure), &failure));
  PetscCall(RdLocalMeshCreate(s->comm, &fine.embedded.fine, &fine.mesh));
  PetscCall(RdOperatorCreate(&fine.mesh, &s->flow.problem, &fine.op));
  PetscCall(Prolong(s, &fine, RD_PROLONG_LIMITED, s->state, &state));
  PetscCall(RdOperatorEnforce(&fine.op, state));
  PetscCall(RdAdjointsField(adjoints, coefficient, &coarseAdjoint));
  PetscCall(Prolong(s, &fine, RD_PROLONG_QUADRATIC, coarseAdjoint, &adjoint));
  PetscCall(VecDuplicate(state, &residual));
  PetscCall(RdOperatorResidual(&fine.op, state, residual));
  if (shares) PetscCall(Shares(s, &fine, coarseAdjoint, adjoint, residual, shares));
  const int numSteps = s->flow.stream.mach > 1 ? SUPERSONIC_STEPS : coefficient != RD_CD;
  if (numSteps) PetscCall(Relax(&fine.op, numSteps, state, residual));
  PetscCall(VecDot(adjoint, residual, &weighted));
  PetscCall(RdForceCoefficients(&s->op, &reference, s->state, coarseForces, NULL));
  PetscCall(RdForceCoefficients(&fine.op, &reference, state, fineForces, NULL));
  *error = (RdLagrangianForce(force, coarseForces) - RdLagrangianForce(force, fineForces) + weighted) / shareRemoved;
  PetscCall(VecDestroy(&state));
  PetscCall(VecDestroy(&coarseAdjoint));
  PetscCall(VecDestroy(&adjoint));
  PetscCall(VecDestroy(&residual));
  PetscCall(RdOperatorDestroy(&fine.op));
  PetscCall(RdLocalMeshDestroy(&fine.mesh));
  RdEmbeddedDestroy(&fine.embedded);
  PetscFunctionReturn(0);
}

PetscErrorCode RdReportEstimate(const RdSolution *s, int goal, double error, RdJson *summary) {
  PetscFunctionBeginUser;
  RdJsonSetString(summary, "goal", rdGoalNames[goal]);
  RdJsonSetNumber(summary, "error_estimate", fabs(error));
  if (goal == RD_GOAL_SOLUTION) {
    RdPrint("estimate    the mean interpolation error is about %.2e\n", error);
    PetscFunctionReturn(0);
  }
  RdJsonSetNumber(summary, "corrected", s->coefficients[goal] - error);
  char name[sizeof "cm_roll"] = "";
  for (size_t i = 0; i + 1 < sizeof name && rdGoalNames[goal][i]; i++) name[i] = (char)toupper(rdGoalNames[goal][i]);
  RdPrint("estimate    %s %.7f has a mesh error of about %+.2e; without it, %.7f\n", name, s->coefficients[goal], error,
          s->coefficients[goal] - error);
  PetscFunctionReturn(0);
}
