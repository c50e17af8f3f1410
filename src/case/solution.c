#include "case/solution.h"

#include "base/options/options.h"
#include "base/process/heap.h"
#include "base/reporting/collective.h"
#include "base/reporting/log.h"
#include "base/reporting/messages.h"
#include "case/checks.h"
#include "case/fit.h"
#include "case/probes.h"
#include "case/sections.h"
#include "case/viscous_checks.h"
#include "solver/implicit.h"
#include "solver/solve.h"

/* The point vortex follows the lift, a step behind. */
static PetscErrorCode UpdateCirculation(void *context, Vec state) {
  RdSolution *s = context;
  const RdForceReference reference = RdFlowForceReference(&s->flow);
  double coefficients[RD_NUM_COEFFICIENTS];
  PetscFunctionBeginUser;
  PetscCall(RdForceCoefficients(&s->op, &reference, state, coefficients, NULL));
  s->flow.circulation = RdFlowCirculationPerLift(&s->flow) * coefficients[RD_CL];
  PetscCall(RdOperatorRefreshBoundaries(&s->op));
  PetscFunctionReturn(0);
}

static PetscErrorCode RecordStep(void *context, Vec state, const RdProgress *progress) {
  RdSolution *s = context;
  const RdForceReference reference = RdFlowForceReference(&s->flow);
  PetscFunctionBeginUser;
  if (!RdHistoryWants(&s->history, progress)) PetscFunctionReturn(0);
  if (progress->steps == 1) PetscCall(RdOptionsWarnUnused());
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++) s->coefficients[c] = NAN;
  if (RdLawHasForces(s->settings.equation))
    PetscCall(RdForceCoefficients(&s->op, &reference, state, s->coefficients, NULL));
  const RdStep step = {.step = progress->steps,
                       .krylov = progress->lastKrylovIterations,
                       .residual = RdResidualDrop(progress),
                       .cfl = progress->cfl,
                       .cl = s->coefficients[RD_CL],
                       .cd = s->coefficients[RD_CD]};
  PetscCall(RdHistoryAdd(&s->history, step));
  if (step.step == 0 && s->start.coarse.numMeshes)
    RdPrint("start       from %d coarser mesh%s, after %d steps on them\n", s->start.coarse.numMeshes,
            s->start.coarse.numMeshes > 1 ? "es" : "", s->start.coarse.steps);
  RdHistoryPrintLast(&s->history, progress);
  PetscFunctionReturn(0);
}

static PetscErrorCode CreateFlow(RdSolution *s) {
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(RdCheckAll(s->comm, RdFlowCreate(&s->settings, s->domain.share.rows.dim, &s->flow, &error), &error));
  PetscCall(RdFlowSetUp(&s->flow, &s->domain.share, &s->domain.rim.mesh));
  PetscCall(RdCheckRoot(s->comm, !s->root || RdSectionsCheck(&s->flow, &s->domain, &error), &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionCreateFromShare(const RdSettings *settings, RdMeshShare *share, bool whole,
                                         RdSolution **solution) {
  const double began = MPI_Wtime();
  PetscMPIInt rank;
  RdSolution *s;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCall(PetscNew(&s));
  *solution = s;
  s->comm = share->comm;
  s->root = rank == 0;
  s->settings = *settings;
  s->history.thinsOut = settings->explicitSteps;
  s->history.hasForces = RdLawHasForces(settings->equation);
  PetscCall(RdDomainCreate(share, &s->domain));
  if (whole) PetscCall(RdDomainMakeWhole(&s->domain));
  PetscCall(RdDomainFit(&s->settings, &s->domain));
  PetscCall(CreateFlow(s));
  PetscCall(RdDomainDistribute(&s->domain, whole));
  PetscCall(RdProbesCheck(&s->flow, &s->domain));
  PetscCall(RdOperatorCreate(&s->domain.part, &s->flow.problem, &s->op));
  PetscCall(RdOperatorCreateVector(&s->op, &s->state));
  PetscCall(RdOperatorColdState(&s->op, s->state));
  const RdSolverOptions options = {.explicitSteps = settings->explicitSteps,
                                   .coloring = settings->coloring,
                                   .keepLast = settings->keepLast,
                                   .cfl = settings->cfl,
                                   .couple = settings->pointVortex ? UpdateCirculation : NULL,
                                   .imposedState = RdFlowImposedState,
                                   .monitor = RecordStep,
                                   .context = s};
  PetscCall(RdSolverCreate(&s->op, &options, &s->solver));
  s->setupSeconds = MPI_Wtime() - began;
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionCreate(MPI_Comm comm, const RdSettings *settings, RdMeshData *whole, RdSolution **solution) {
  RdMeshShare share;
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareCreate(comm, whole, &share));
  PetscCall(RdSolutionCreateFromShare(settings, &share, true, solution));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionDestroy(RdSolution **solution) {
  RdSolution *s = *solution;
  PetscFunctionBeginUser;
  if (!s) PetscFunctionReturn(0);
  PetscCall(RdSolverDestroy(&s->solver));
  PetscCall(VecDestroy(&s->state));
  PetscCall(RdOperatorDestroy(&s->op));
  PetscCall(RdDomainDestroy(&s->domain));
  PetscCall(RdFlowDestroy(&s->flow));
  PetscCall(RdHistoryDestroy(&s->history));
  PetscCall(PetscFree(*solution));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionSetConditions(RdSolution *solution, double mach, double alpha) {
  solution->settings.machGiven |= mach != solution->settings.mach;
  solution->settings.alphaGiven |= alpha != solution->settings.alpha;
  solution->settings.mach = mach;
  solution->settings.alpha = alpha;
  if (solution->start.kind == RD_START_RESUME) solution->start.kind = RD_START_NEAR;
  RdFlowRefresh(&solution->flow);
  return RdOperatorRefreshBoundaries(&solution->op);
}

static PetscErrorCode Move(RdSolution *s, const double *coordinates, bool *moved) {
  PetscFunctionBeginUser;
  PetscCall(RdDomainMove(&s->domain, coordinates));
  *moved = true;
  PetscCall(RdOperatorRefreshGeometry(&s->op));
  PetscFunctionReturn(0);
}

/* A formula may fail at the new places, and then the nodes go back. */
PetscErrorCode RdSolutionSetCoordinates(RdSolution *s, const double *coordinates) {
  const size_t length = (size_t)RdDomainWhole(&s->domain)->numNodes * RdDomainWhole(&s->domain)->dim;
  double *before;
  bool moved = false;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(length, &before));
  PetscCall(PetscArraycpy(before, RdDomainWhole(&s->domain)->coords, length));
  const PetscErrorCode code = Move(s, coordinates, &moved);
  if (code && moved) PetscCall(Move(s, before, &moved));
  PetscCall(PetscFree(before));
  PetscCall(code);
  if (s->start.kind == RD_START_RESUME) s->start.kind = RD_START_NEAR;
  PetscFunctionReturn(0);
}

void RdSolutionCheck(const RdSolution *s) {
  if (!s->root) return;
  RdCheckSetUp(&s->flow, &s->domain.rim.mesh);
  RdCheckViscousSetUp(&s->flow, &s->domain.rim.mesh);
}

static PetscErrorCode Solve(RdSolution *s) {
  PetscFunctionBeginUser;
  RdHistoryBegin(&s->history);
  s->start.coarse = (RdCoarseStart){0};
  if (s->start.kind == RD_START_COLD && s->settings.coarseStart && !s->settings.explicitSteps) {
    PetscCall(RdPhaseBegin(RD_PHASE_COARSE_START));
    PetscCall(RdStartFromCoarseMeshes(&s->domain.share, &s->op, s->state, &s->start.coarse));
    if (s->domain.share.nodes->size > 1) RdReturnFreedMemory();
    PetscCall(RdPhaseEnd(RD_PHASE_COARSE_START));
    if (s->start.coarse.numMeshes) s->start.kind = RD_START_NEAR;
  }
  s->solver.startIsChosen = s->start.insisted || s->start.fromFile;
  PetscCall(RdSolverSolve(&s->solver, s->start.kind, s->state));
  PetscFunctionReturn(0);
}

/* Whether the solve ended for good, and with more residual than the imposed flow has unsolved. */
static bool LedNowhere(const RdProgress *progress) {
  return progress->outcome == RD_STOPPED_STALLED && progress->norm > progress->coldNorm;
}

PetscErrorCode RdSolutionSolve(RdSolution *s) {
  RdProblem *problem = &s->flow.problem;
  const bool fromInitial = s->start.kind == RD_START_COLD && problem->coldState != RdFlowImposedState;
  const double began = MPI_Wtime();
  PetscFunctionBeginUser;
  PetscCall(Solve(s));
  if (s->solver.startIsChosen && s->solver.progress.startedOver)
    RdWarn("the state of -rd_restart, or the caller's, led to no solution, so the run began again from cold; where "
           "there are several, as in a nozzle, this may be another than was meant");
  if (fromInitial && LedNowhere(&s->solver.progress)) {
    RdWarn(
        "-rd_initial led to no solution, so the run began again without it; where there are several, as in a nozzle, "
        "this may be another than was meant");
    problem->coldState = RdFlowImposedState;
    s->start.kind = RD_START_COLD;
    PetscCall(Solve(s));
  }
  s->start.kind = RD_START_NEAR;
  s->start.insisted = s->start.fromFile = false;
  s->solveSeconds = MPI_Wtime() - began;
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionLendSNES(RdSolution *s, SNES *snes) {
  *snes = s->solver.snes;
  return RdImplicitOpen(&s->solver);
}
