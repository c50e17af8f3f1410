#include "case/derivatives.h"

#include "analysis/coordinate_gradient.h"
#include "analysis/transposed.h"
#include "residual/jacobian.h"
#include "solver/implicit.h"

/* Central differences with these steps balance truncation against rounding: in degrees, and as shares of the Mach
   number and of the circulation at unit lift. */
static const double angleStep = 1e-4, machStep = 1e-6, circulationStep = 1e-4;

const char *RdAdjointObstacle(const RdSettings *settings) {
  if (!RdLawHasForces(settings->equation)) return "needs forces, which this -rd_equation does not have";
  if (settings->paper) return "needs a smooth scheme, and those of -rd_paper have corners";
  return NULL;
}

bool RdSolutionHasForces(const RdSolution *s) {
  bool wall = false;
  for (int p = 0; p < s->domain.part.numPatches; p++) wall |= RdBoundaryCarriesForce(s->flow.patchKinds[p]);
  return wall && RdLawHasForces(s->settings.equation) && s->domain.part.dim > 1;
}

/* dL/dp by central differences, for a parameter of the flow conditions. */
static PetscErrorCode Differentiate(const RdAdjoints *adjoints, double *parameter, double step,
                                    double derivatives[RD_NUM_COEFFICIENTS]) {
  RdSolution *s = adjoints->solution;
  const double saved = *parameter;
  double coefficients[2][RD_NUM_COEFFICIENTS];
  Vec residuals[2];
  PetscFunctionBeginUser;
  for (int side = 0; side < 2; side++) {
    *parameter = side ? saved - step : saved + step;
    RdFlowRefresh(&s->flow);
    const RdForceReference reference = RdFlowForceReference(&s->flow);
    PetscCall(VecDuplicate(s->state, &residuals[side]));
    PetscCall(RdOperatorRefreshBoundaries(&s->op));
    PetscCall(RdOperatorResidual(&s->op, s->state, residuals[side]));
    PetscCall(RdForceCoefficients(&s->op, &reference, s->state, coefficients[side], NULL));
  }
  *parameter = saved;
  RdFlowRefresh(&s->flow);
  PetscCall(RdOperatorRefreshBoundaries(&s->op));
  PetscCall(VecAXPY(residuals[0], -1, residuals[1]));
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++) {
    const RdLagrangian *force = &adjoints->forces[c];
    double weighted = NAN;
    if (force->adjoint) PetscCall(VecDot(residuals[0], force->adjoint, &weighted));
    derivatives[c] =
        (RdLagrangianForce(force, coefficients[0]) - RdLagrangianForce(force, coefficients[1]) - weighted) / (2 * step);
  }
  for (int side = 0; side < 2; side++) PetscCall(VecDestroy(&residuals[side]));
  PetscFunctionReturn(0);
}

/* The vortex adds the equation circulation = k CL. Eliminating it adds a multiple of the lift's Lagrangian to each. */
static PetscErrorCode CoupleVortex(RdAdjoints *adjoints) {
  RdSolution *s = adjoints->solution;
  const double k = RdFlowCirculationPerLift(&s->flow);
  double frozen[RD_NUM_COEFFICIENTS];
  PetscFunctionBeginUser;
  PetscCall(Differentiate(adjoints, &s->flow.circulation, circulationStep * k, frozen));
  const double gain = 1 / (1 - k * frozen[RD_CL]);
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++) {
    RdLagrangian *force = &adjoints->forces[c];
    if (!force->adjoint) continue;
    adjoints->byCirculation[c] = gain * frozen[c];
    force->mix[RD_CL] += k * gain * frozen[c];
    if (c != RD_CL) PetscCall(VecAXPY(force->adjoint, k * gain * frozen[c], adjoints->forces[RD_CL].adjoint));
  }
  PetscCall(VecScale(adjoints->forces[RD_CL].adjoint, gain));
  PetscFunctionReturn(0);
}

/* The Jacobian without constraints, in the solver's own matrix if it has one. */
static PetscErrorCode Linearise(RdSolution *s, Mat *matrix) {
  PetscFunctionBeginUser;
  s->op.scheme = s->flow.problem.scheme;
  PetscCall(RdImplicitLendMatrix(&s->solver, matrix));
  PetscCall(*matrix ? PetscObjectReference((PetscObject)*matrix) : RdJacobianCreate(&s->op, matrix));
  s->op.unconstrained = true;
  const PetscErrorCode code = RdJacobianAssemble(&s->op, s->state, true, *matrix);
  s->op.unconstrained = false;
  PetscFunctionReturn(code);
}

PetscErrorCode RdAdjointsCreate(RdSolution *s, unsigned wanted, double tolerance, RdAdjoints *adjoints) {
  const RdForceReference reference = RdFlowForceReference(&s->flow);
  double began = MPI_Wtime();
  RdTransposed system;
  Mat matrix;
  Vec rhs[RD_NUM_COEFFICIENTS] = {NULL};
  PetscFunctionBeginUser;
  *adjoints = (RdAdjoints){.solution = s, .converged = true};
  if (s->settings.pointVortex) wanted |= 1U << RD_CL;
  PetscCall(Linearise(s, &matrix));
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++) {
    if (!(wanted >> c & 1)) continue;
    adjoints->forces[c].mix[c] = 1;
    PetscCall(VecDuplicate(s->state, &rhs[c]));
    PetscCall(RdForceStateGradient(&s->op, &reference, &adjoints->forces[c], s->state, matrix, rhs[c]));
  }
  PetscCall(RdTransposedCreate(&s->op, s->state, matrix, tolerance, &system));
  PetscCall(MatDestroy(&matrix));
  adjoints->setupSeconds = MPI_Wtime() - began;
  for (int c = 0; c < RD_NUM_COEFFICIENTS && adjoints->converged; c++) {
    if (!rhs[c]) continue;
    began = MPI_Wtime();
    PetscCall(RdOperatorCreateVector(&s->op, &adjoints->forces[c].adjoint));
    PetscCall(RdTransposedSolve(&system, rhs[c], adjoints->forces[c].adjoint, &adjoints->converged));
    adjoints->seconds[c] = MPI_Wtime() - began;
  }
  adjoints->iterations = system.iterations;
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++) PetscCall(VecDestroy(&rhs[c]));
  PetscCall(RdTransposedDestroy(&system));
  if (s->settings.pointVortex && adjoints->converged) PetscCall(CoupleVortex(adjoints));
  PetscFunctionReturn(0);
}

PetscErrorCode RdAdjointsDestroy(RdAdjoints *adjoints) {
  PetscFunctionBeginUser;
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++) PetscCall(VecDestroy(&adjoints->forces[c].adjoint));
  *adjoints = (RdAdjoints){0};
  PetscFunctionReturn(0);
}

PetscErrorCode RdAdjointsDerivatives(const RdAdjoints *adjoints, RdCondition condition,
                                     double derivatives[RD_NUM_COEFFICIENTS]) {
  RdSolution *s = adjoints->solution;
  RdSettings *settings = &s->settings;
  PetscFunctionBeginUser;
  if (condition == RD_BY_ALPHA && settings->physics.axisymmetric) { /* the drag is even in it, and all else is 0 */
    PetscCall(PetscArrayzero(derivatives, RD_NUM_COEFFICIENTS));
    PetscFunctionReturn(0);
  }
  if (condition == RD_BY_ALPHA) PetscFunctionReturn(Differentiate(adjoints, &settings->alpha, angleStep, derivatives));
  if (condition == RD_BY_SIDESLIP)
    PetscFunctionReturn(Differentiate(adjoints, &settings->sideslip, angleStep, derivatives));
  PetscCall(Differentiate(adjoints, &settings->mach, machStep * settings->mach, derivatives));
  /* At a given lift the circulation is in proportion to the Mach number. */
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++)
    derivatives[c] += adjoints->byCirculation[c] * s->flow.circulation / settings->mach;
  PetscFunctionReturn(0);
}

PetscErrorCode RdAdjointsField(const RdAdjoints *adjoints, int coefficient, Vec *field) {
  const RdForceReference reference = RdFlowForceReference(&adjoints->solution->flow);
  return RdResidualWeights(&adjoints->solution->op, &reference, &adjoints->forces[coefficient], field);
}

PetscErrorCode RdAdjointsCoordinateGradient(const RdAdjoints *adjoints, int first, int count, bool wallsOnly,
                                            double **gradient) {
  RdSolution *s = adjoints->solution;
  const RdForceReference reference = RdFlowForceReference(&s->flow);
  const int width = count * s->domain.part.dim;
  double *owned;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1((size_t)s->domain.part.numOwned * width, &owned));
  PetscCall(PetscMalloc1((size_t)RdDomainWhole(&s->domain)->numNodes * width, gradient));
  PetscCall(RdCoordinateGradient(&s->op, &reference, s->state, count, adjoints->forces + first, wallsOnly, owned));
  PetscCall(RdLocalMeshGather(&s->domain.part, width, owned, *gradient));
  PetscCall(RdLocalMeshShareGradients(&s->domain.part, count, *gradient));
  PetscCall(PetscFree(owned));
  PetscFunctionReturn(0);
}
