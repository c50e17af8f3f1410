#include "case/views.h"

#include "base/reporting/collective.h"
#include "case/given.h"
#include "residual/jacobian.h"

PetscErrorCode RdSolutionGatherPrimitive(const RdSolution *s, double **primitive) {
  PetscFunctionBeginUser;
  PetscCall(RdDomainGather(&s->domain, s->state, primitive));
  s->flow.problem.kernel->toPrimitive(&s->flow.problem.physics, s->domain.share.rows.numNodes, *primitive, *primitive);
  PetscCall(RdDomainSpread(&s->domain, RdDomainStateComponents(&s->domain, s->settings.equation), primitive));
  PetscFunctionReturn(0);
}

static PetscErrorCode GatherWallValues(const RdSolution *s, double **values) {
  double *owned;
  PetscFunctionBeginUser;
  PetscCall(RdWallValues(&s->op, s->state, &owned));
  PetscCall(PetscMalloc1((size_t)s->domain.share.rows.numNodes * RD_NUM_WALL_VALUES, values));
  PetscCall(RdLocalMeshGather(&s->domain.part, RD_NUM_WALL_VALUES, owned, *values));
  RdLocalMeshTurnWhole(&s->domain.part, RdOneVector(RD_NUM_WALL_VALUES, RD_WALL_SHEAR), *values);
  PetscCall(PetscFree(owned));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionGatherFields(const RdSolution *s, RdFields *fields) {
  double *state, *wallValues = NULL;
  PetscFunctionBeginUser;
  *fields = (RdFields){0};
  PetscCall(RdDomainGather(&s->domain, s->state, &state));
  if (RdLawIsViscous(s->settings.equation)) PetscCall(GatherWallValues(s, &wallValues));
  PetscCall(RdFieldsCreate(&s->flow, &s->domain, state, wallValues, fields));
  PetscCall(PetscFree(wallValues));
  PetscCall(PetscFree(state));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionOrderWalls(const RdSolution *s, const RdMeshData *given, RdWallOrder *order) {
  RdError error;
  bool *isWall;
  PetscFunctionBeginUser;
  *order = (RdWallOrder){0};
  PetscCall(PetscMalloc1(given->numPatches, &isWall));
  for (int p = 0; p < given->numPatches; p++) isWall[p] = RdBoundaryCarriesForce(s->domain.givenKinds[p]);
  const bool ok = !s->root || RdWallOrderCreate(given, isWall, order, &error);
  PetscCall(PetscFree(isWall));
  PetscCall(RdCheckRoot(s->comm, ok, &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionLinearise(RdSolution *s, RdTime time, Mat *matrix) {
  const double *weights = time == RD_TIME_LOCAL ? s->solver.rates : s->op.volumes;
  const size_t size = s->op.numVariables;
  Vec factors;
  double *f;
  PetscFunctionBeginUser;
  s->op.scheme = s->flow.problem.scheme;
  PetscCall(RdOperatorRates(&s->op, s->state, s->solver.rates));
  PetscCall(RdJacobianCreate(&s->op, matrix));
  if (time == RD_TIME_PHYSICAL) RdConstraintsMakeInvariant(&s->op.constraints, s->solver.rates);
  PetscCall(RdJacobianAssemble(&s->op, s->state, true, *matrix));
  PetscCall(RdOperatorRefreshBoundaries(&s->op));
  PetscCall(VecDuplicate(s->state, &factors));
  PetscCall(VecGetArrayWrite(factors, &f));
  for (size_t e = 0; e < s->domain.part.numOwned * size; e++) f[e] = -1 / weights[e / size];
  PetscCall(VecRestoreArrayWrite(factors, &f));
  PetscCall(MatDiagonalScale(*matrix, factors, NULL));
  PetscCall(VecDestroy(&factors));
  PetscFunctionReturn(0);
}
