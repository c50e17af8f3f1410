#include "solver/multigrid/pc.h"

#include <petsc/private/pcimpl.h>
#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "base/petsc_compat.h"
#include "solver/multigrid/aggregate.h"
#include "solver/multigrid/compact.h"
#include "solver/multigrid/fill.h"
#include "solver/multigrid/overlap.h"
#include "solver/multigrid/stable_factors.h"
#include "solver/multigrid/sweep_order.h"

enum { COARSEST_ROWS = 40 };
/* A W-cycle doubles the messages at every level, so on several ranks it turns into a V-cycle below this size. */
enum { FEW_ROWS_PER_RANK = 30 };
/* Aggregates stay within a rank, so on many ranks the levels stop shrinking. The last has over this share of its
 * parent. */
static const double leastCoarsening = 0.6;
/* An unstable recurrence grows with the rows that it crosses. So the first factors of a large level are tested, and
   any after a slow solve. */
enum { FEW_ROWS = 20000, FEW_APPLICATIONS = 12 };
/* Cells of less roundness take less of the diagonal weight. The coarse levels, which are less regular, take more. */
static const double leastRound = 1.0 / 3, coarseWeightFactor = 2;
/* Factors that are kept through a larger change, over their excess weight, no longer fit their neighbours.
   By dimension: the short recurrences of a 3D mesh bear more. */
static const float bearableShares[] = {[1] = 0.2F, [2] = 0.2F, [3] = 1.5F};
/* Levels of fill, by dimension. Each costs far more in 3D, where the finest level takes none unless that share of its
   rows lie in layers. */
static const int usualFills[] = {[1] = 1, [2] = 2, [3] = 1};
static const double layeredShare = 0.1;

typedef struct {
  PetscInt fill, coarseFill, maxLevels, cycles;
  PetscReal diagonalWeight;
  int extraFill, plannedExtraFill;
  int applications; /* since the last set-up */
  bool fineAlone, keepsFactors;
  RdMultigridMesh mesh;
  PetscObjectId matrix; /* for which the levels were made */
  RdLevel *fine;
  const RdBlockKernels *kernels;
  MPI_Datatype node; /* a block of a vector */
} Multigrid;

/* Fill-in decays along supersonic flow into subnormal numbers, on which many processors crawl. */
static unsigned FlushSubnormals(void) {
#if defined(__SSE2__)
  const unsigned mode = _mm_getcsr(), flushResults = 0x8000, flushOperands = 0x40;
  _mm_setcsr(mode | flushResults | flushOperands);
  return mode;
#else
  return 0;
#endif
}

static void RestoreSubnormals(unsigned mode) {
#if defined(__SSE2__)
  _mm_setcsr(mode);
#endif
  (void)mode;
}

/* Sets the fine level's shares of the diagonal weight, and gives its shape. Without a mesh all rows lie at one point.
 */
static PetscErrorCode DescribeFineLevel(const Multigrid *mg, RdLevelShape *shape) {
  const RdLevel *fine = mg->fine;
  const RdMultigridMesh *mesh = &mg->mesh;
  PetscFunctionBeginUser;
  *shape = (RdLevelShape){.dim = mesh->dim};
  memcpy(shape->direction, mesh->direction, sizeof shape->direction);
  PetscCall(PetscCalloc1((size_t)(fine->numRows + fine->numGhosts) * mesh->dim, &shape->coords));
  if (mesh->coords) PetscCall(PetscArraycpy(shape->coords, mesh->coords, (size_t)fine->numRows * mesh->dim));
  for (int i = 0; i < fine->numRows; i++)
    fine->weightShare[i] =
        (float)(mesh->weightFactor * (mesh->roundness ? fmin(1, mesh->roundness[i] / leastRound) : 1));
  PetscCall(RdCompactRowsShare(&fine->matrix, MPI_DOUBLE, mesh->dim, shape->coords));
  PetscCall(RdCompactRowsShare(&fine->matrix, MPI_FLOAT, 1, fine->weightShare));
  PetscFunctionReturn(0);
}

static PetscErrorCode CreateLevels(PC pc, const RdCompactRows *matrix, bool borrows) {
  Multigrid *mg = pc->data;
  RdLevelShape shape;
  PetscMPIInt numRanks;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)pc), &numRanks));
  PetscCall(RdLevelCreate(matrix, borrows, &mg->fine));
  PetscCallMPI(MPI_Type_contiguous(mg->fine->blockSize, MPI_FLOAT, &mg->node));
  PetscCallMPI(MPI_Type_commit(&mg->node));
  PetscCall(DescribeFineLevel(mg, &shape));
  RdLevel *level = mg->fine;
  for (int count = 1, previous = INT_MAX;; count++, level = level->coarse) {
    int rows = level->numRows;
    if (level->matrix.halo) PetscCall(RdLevelPlanOverlap(level));
    PetscCall(RdLevelOrder(level, &shape));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &rows, 1, MPI_INT, MPI_SUM, PetscObjectComm((PetscObject)pc)));
    level->latencyBound = numRanks > 1 && rows / numRanks < FEW_ROWS_PER_RANK;
    if (count == mg->maxLevels || rows <= COARSEST_ROWS || rows > leastCoarsening * previous) break;
    previous = rows;
    PetscCall(RdLevelAggregate(level, &shape));
  }
  PetscCall(PetscFree(shape.coords));
  mg->plannedExtraFill = -1;
  PetscFunctionReturn(0);
}

static bool HasLayers(const Multigrid *mg) {
  int numThin = 0;
  for (int i = 0; mg->mesh.roundness && i < mg->fine->numRows; i++) numThin += mg->mesh.roundness[i] < leastRound;
  return numThin > layeredShare * mg->fine->numRows;
}

static PetscErrorCode PlanFactors(Multigrid *mg) {
  const int usual = usualFills[mg->mesh.dim] + mg->mesh.extraFill;
  const int fill = mg->fill >= 0 ? (int)mg->fill : mg->mesh.dim == 3 && !HasLayers(mg) ? 0 : usual;
  const int coarseFill = mg->coarseFill >= 0 ? (int)mg->coarseFill : usual;
  PetscFunctionBeginUser;
  for (RdLevel *level = mg->fine; level; level = level->coarse)
    PetscCall(RdLevelPlanFactors(level, (level == mg->fine ? fill : coarseFill) + mg->extraFill));
  mg->plannedExtraFill = mg->extraFill;
  PetscFunctionReturn(0);
}

static PetscErrorCode Reset(PC pc) {
  Multigrid *mg = pc->data;
  PetscFunctionBeginUser;
  if (mg->fine) PetscCallMPI(MPI_Type_free(&mg->node));
  PetscCall(RdLevelDestroy(&mg->fine));
  PetscFunctionReturn(0);
}

/* Gives the fine level the matrix's values, and makes the levels if there are none yet. */
static PetscErrorCode TakeMatrix(PC pc) {
  const MPI_Comm comm = PetscObjectComm((PetscObject)pc);
  Multigrid *mg = pc->data;
  const RdCompactRows *compact;
  RdCompactRows copy;
  RdMatrixParts parts;
  PetscBool blocked;
  PetscObjectId matrix;
  PetscFunctionBeginUser;
  PetscCall(RdCompactGetRows(pc->pmat, &compact));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)pc->pmat, &blocked, MATSEQBAIJ, MATMPIBAIJ, ""));
  PetscCheck(blocked || compact, comm, PETSC_ERR_USER_INPUT,
             "-pc_type rdmg needs a BAIJ matrix; choose another -pc_type");
  PetscCall(RdCompactGetParts(pc->pmat, &parts));
  mg->kernels = RdBlockKernelsFind((int)parts.blockSize);
  PetscCheck(mg->kernels, comm, PETSC_ERR_SUP, "rdmg takes no blocks of %" PetscInt_FMT, parts.blockSize);
  PetscCall(PetscObjectGetId((PetscObject)pc->pmat, &matrix));
  if (!mg->fine || matrix != mg->matrix || (!compact && pc->flag != SAME_NONZERO_PATTERN)) {
    PetscCall(Reset(pc));
    if (!compact) PetscCall(RdCompactRowsFromBaij(comm, &parts, &copy));
    PetscCall(CreateLevels(pc, compact ? compact : &copy, compact));
    mg->matrix = matrix;
  }
  if (!compact) RdCompactRowsCopyBaij(&parts, &mg->fine->matrix);
  PetscFunctionReturn(0);
}

static PetscErrorCode SetUp(PC pc) {
  Multigrid *mg = pc->data;
  int *scratch;
  PetscFunctionBeginUser;
  PetscCall(TakeMatrix(pc));
  const bool first = mg->plannedExtraFill != mg->extraFill;
  if (first) PetscCall(PlanFactors(mg));
  PetscCall(PetscMalloc1(mg->fine->numRows + mg->fine->numGhosts, &scratch));
  const unsigned mode = FlushSubnormals();
  bool ok = true;
  for (RdLevel *level = mg->fine; level; level = level->coarse) {
    const bool suspect = mg->applications > FEW_APPLICATIONS || (first && level->numRows > FEW_ROWS);
    level->diagonalWeight = (float)(1 + (mg->diagonalWeight - 1) * (level == mg->fine ? 1 : coarseWeightFactor));
    level->bearableShare = mg->keepsFactors ? bearableShares[mg->mesh.dim] : 0;
    PetscCall(RdLevelFetchOverlap(level));
    ok = ok && RdLevelFactorStably(level, mg->kernels, suspect, scratch);
    if (level->coarse) mg->kernels->coarsenMatrix(level);
  }
  RestoreSubnormals(mode);
  mg->applications = 0;
  PetscCall(PetscFree(scratch));
  PetscCheck(ok, PETSC_COMM_SELF, PETSC_ERR_MEM, "No memory for the factorisation");
  PetscFunctionReturn(0);
}

static PetscErrorCode UpdateGhosts(const Multigrid *mg, const RdLevel *level, float *x) {
  float *ghosts = x + (size_t)level->numRows * level->blockSize;
  PetscFunctionBeginUser;
  if (!level->matrix.halo) PetscFunctionReturn(0);
  PetscCall(PetscSFBcastBegin(level->matrix.halo, mg->node, x, ghosts, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(level->matrix.halo, mg->node, x, ghosts, MPI_REPLACE));
  PetscFunctionReturn(0);
}

/* `zero` says that x is. Each rank keeps only its own rows of the overlapping solves. */
static PetscErrorCode Smooth(const Multigrid *mg, RdLevel *level, bool zero) {
  float *residual = zero ? level->b : level->work;
  PetscFunctionBeginUser;
  if (!zero) mg->kernels->residual(level, level->b, level->x, residual);
  PetscCall(UpdateGhosts(mg, level, residual));
  mg->kernels->correct(level, residual, level->x);
  if (level != mg->fine) PetscCall(UpdateGhosts(mg, level, level->x));
  PetscFunctionReturn(0);
}

/* Smooths only after the coarse correction, so that the first visit to a level forms one residual. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as there are levels
static PetscErrorCode Cycle(const Multigrid *mg, RdLevel *level, bool zero) {
  RdLevel *coarse = level->coarse;
  PetscFunctionBeginUser;
  if (zero) PetscCall(PetscArrayzero(level->x, (size_t)(level->numRows + level->numGhosts) * level->blockSize));
  if (!coarse || mg->fineAlone) PetscFunctionReturn(Smooth(mg, level, zero));
  if (!zero) mg->kernels->residual(level, level->b, level->x, level->work);
  mg->kernels->restrictVector(level, zero ? level->b : level->work, coarse->b);
  for (int i = 0; i < (coarse->latencyBound ? 1 : mg->cycles); i++) PetscCall(Cycle(mg, coarse, i == 0));
  mg->kernels->prolong(level, coarse->x, level->x);
  PetscCall(Smooth(mg, level, false));
  PetscFunctionReturn(0);
}

static PetscErrorCode Apply(PC pc, Vec in, Vec out) {
  Multigrid *mg = pc->data;
  const size_t length = (size_t)mg->fine->numRows * mg->fine->blockSize;
  const double *b;
  double *x;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(in, &b));
  PetscCall(VecGetArrayWrite(out, &x));
  const unsigned mode = FlushSubnormals();
  mg->kernels->narrow(length, b, mg->fine->b);
  mg->applications++;
  PetscCall(Cycle(mg, mg->fine, true));
  mg->kernels->widen(length, mg->fine->x, x);
  RestoreSubnormals(mode);
  PetscCall(VecRestoreArrayWrite(out, &x));
  PetscCall(VecRestoreArrayRead(in, &b));
  PetscFunctionReturn(0);
}

static PetscErrorCode SetFromOptions(PC pc, RdOptionItems PetscOptionsObject) {
  Multigrid *mg = pc->data;
  PetscFunctionBeginUser;
  PetscOptionsHeadBegin(PetscOptionsObject, "Aggregation multigrid (rdmg) options");
  PetscCall(PetscOptionsRangeInt("-pc_rdmg_fill", "Levels of ILU fill on the finest level; -1 suits the mesh", NULL,
                                 mg->fill, &mg->fill, NULL, -1, 20));
  PetscCall(PetscOptionsRangeInt("-pc_rdmg_coarse_fill", "Levels of ILU fill on the others; -1 suits the mesh", NULL,
                                 mg->coarseFill, &mg->coarseFill, NULL, -1, 20));
  PetscCall(PetscOptionsRangeInt("-pc_rdmg_levels", "Most levels; 1 is ILU alone", NULL, mg->maxLevels, &mg->maxLevels,
                                 NULL, 1, 30));
  PetscCall(PetscOptionsRangeInt("-pc_rdmg_cycles", "1 for V-cycles, 2 for W-cycles", NULL, mg->cycles, &mg->cycles,
                                 NULL, 1, 2));
  PetscCall(PetscOptionsReal("-pc_rdmg_diagonal_weight", "Least factor on the diagonal blocks before ILU", NULL,
                             mg->diagonalWeight, &mg->diagonalWeight, NULL));
  PetscCheck(mg->diagonalWeight >= 1 && mg->diagonalWeight <= 10, PetscObjectComm((PetscObject)pc),
             PETSC_ERR_USER_INPUT, "-pc_rdmg_diagonal_weight %g is out of range; give 1 to 10", mg->diagonalWeight);
  PetscOptionsHeadEnd();
  PetscFunctionReturn(0);
}

static PetscErrorCode View(PC pc, PetscViewer viewer) {
  const Multigrid *mg = pc->data;
  PetscBool ascii;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
  for (const RdLevel *level = mg->fine; ascii && level; level = level->coarse) {
    const int n = level->numRows, factored = n + level->numGhosts;
    PetscCall(PetscViewerASCIIPrintf(
        viewer, "  on rank 0: %d block rows, %d blocks, %d in the factors, base diagonal weight %.3f; %d ghosts\n", n,
        (int)level->matrix.rows.start[n], (int)(level->lower.start[factored] + level->upper.start[factored]),
        (double)level->diagonalWeight, level->numGhosts));
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode Destroy(PC pc) {
  PetscFunctionBeginUser;
  PetscCall(Reset(pc));
  PetscCall(PetscFree(pc->data));
  PetscFunctionReturn(0);
}

static PetscErrorCode Create(PC pc) {
  Multigrid *mg;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(&mg));
  *mg = (Multigrid){.fill = -1,
                    .coarseFill = -1,
                    .maxLevels = 30,
                    .cycles = 2,
                    .diagonalWeight = 1.025,
                    .mesh = {.dim = 2, .weightFactor = 1}};
  pc->data = mg;
  pc->ops->setup = SetUp;
  pc->ops->apply = Apply;
  pc->ops->reset = Reset;
  pc->ops->setfromoptions = SetFromOptions;
  pc->ops->view = View;
  pc->ops->destroy = Destroy;
  PetscFunctionReturn(0);
}

PetscErrorCode RdMultigridRegister(void) { return PCRegister(PCRDMG, Create); }

PetscErrorCode RdMultigridSetDefaults(KSP ksp) {
  PC pc;
  PetscFunctionBeginUser;
  PetscCall(RdMultigridRegister());
  PetscCall(KSPSetType(ksp, KSPFGMRES));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCRDMG));
  PetscFunctionReturn(0);
}

PetscErrorCode RdMultigridUseOneLevel(KSP ksp) {
  PC pc;
  PetscFunctionBeginUser;
  PetscCall(KSPGetPC(ksp, &pc));
  ((Multigrid *)pc->data)->maxLevels = 1;
  PetscFunctionReturn(0);
}

PetscErrorCode RdMultigridStrengthen(PC pc, int extra) {
  PetscFunctionBeginUser;
  if (pc->ops->apply == Apply) ((Multigrid *)pc->data)->extraFill = extra;
  PetscFunctionReturn(0);
}

PetscErrorCode RdMultigridSkipCoarseLevels(PC pc, bool skip) {
  PetscFunctionBeginUser;
  if (pc->ops->apply == Apply) ((Multigrid *)pc->data)->fineAlone = skip;
  PetscFunctionReturn(0);
}

PetscErrorCode RdMultigridKeepFactors(PC pc, bool keep) {
  PetscFunctionBeginUser;
  if (pc->ops->apply == Apply) ((Multigrid *)pc->data)->keepsFactors = keep;
  PetscFunctionReturn(0);
}

PetscErrorCode RdMultigridSetMesh(PC pc, const RdMultigridMesh *mesh) {
  PetscFunctionBeginUser;
  if (pc->ops->apply == Apply) ((Multigrid *)pc->data)->mesh = *mesh;
  PetscFunctionReturn(0);
}
