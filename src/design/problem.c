#include "design/problem.h"

#include "base/petsc_compat.h"
#include "base/process/signals.h"
#include "base/reporting/messages.h"
#include "case/derivatives.h"
#include "design/dense.h"

enum { MOST_TRIMS = 5 };

/* A trial and its trims get this many times the steps of the first solve, and some more. A shorter step is cheaper than
 * more. */
enum { STEP_FACTOR = 2, SPARE_STEPS = 20 };

/* A lift this near its target is made up by the derivatives, with an error of the order of its square. */
static const double liftTolerance = 3e-3;

/* Of the adjoints' linear solves: the gradients then have four to five digits. */
static const double adjointTolerance = 1e-5;

/* No cell shrinks below this share of its volume, and no part of a body below this share of its thickness, or of the
   limit on it if that is lower. */
static const double leastVolume = 0.05, leastWaist = 0.4;

/* The search aims this far inside the limits, since it meets them only in the end. A moment counts as met with a third
   of its margin left, which the final trim may take. */
static const double shapeMargin = 1e-6, momentMargin = 3e-4;

/* In degrees. Longer corrections come from a lift that has stalled. */
static const double longestTrim = 2;

static bool LimitsMoment(const RdDesign *d) { return !isnan(d->options.leastMoment); }

/* 0 for no limit. */
static double LimitOn(const RdDesign *d, RdMeasureKind kind) {
  const double thickness = d->options.leastThickness, area = d->options.leastArea;
  if (kind == RD_MEASURE_WAIST) return leastWaist * (thickness > 0 ? fmin(1, thickness) : 1);
  return kind == RD_MEASURE_THICKNESS ? thickness : area;
}

static PetscErrorCode CreateOnRoot(RdDesign *d) {
  const RdSolution *s = d->solution;
  const int up = RdDomainWhole(&s->domain)->dim == 3 && s->settings.up == RD_UP_Z ? 2 : 1;
  PetscFunctionBeginUser;
  PetscCall(RdBodiesCreate(RdDomainWhole(&s->domain), s->flow.patchKinds, up, &d->bodies));
  PetscCall(RdShapesCreate(&d->bodies, d->options.chordModes, d->options.spanModes, &d->shapes));
  if (!d->shapes.numVariables) PetscFunctionReturn(0);
  PetscCall(RdDeformationCreate(&d->bodies, s->flow.patchKinds, d->shapes.numNodes, d->shapes.nodes, &d->deformation));
  const size_t n = d->shapes.numVariables, room = d->shapes.numMeasures + RD_MOST_CONDITIONS;
  PetscCall(PetscCalloc4(room, &d->limits, room * n, &d->limitSlopes, n, &d->lastVariables, n, &d->bestVariables));
  for (int m = 0; m < d->shapes.numMeasures; m++) d->numLimits += LimitOn(d, d->shapes.measures[m].kind) > 0;
  d->history = RdJsonArray();
  PetscFunctionReturn(0);
}

PetscErrorCode RdDesignCreate(RdSolution *s, const RdDesignOptions *options, RdDesign *d) {
  PetscFunctionBeginUser;
  *d = (RdDesign){.solution = s, .options = *options, .best = {INFINITY, INFINITY, 0}};
  if (s->root) PetscCall(CreateOnRoot(d));
  int facts[2] = {d->shapes.numVariables, d->shapes.closed};
  PetscCallMPI(MPI_Bcast(facts, 2, MPI_INT, 0, s->comm));
  d->numVariables = facts[0];
  d->holdsLift = facts[1];
  PetscCheck(d->numVariables, s->comm, PETSC_ERR_USER_INPUT,
             "-rd_optimize reshapes walls that have thickness, and these are all flat; start from a body or a bump");
  PetscCall(PetscCalloc1(d->numVariables, &d->variables));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDesignDestroy(RdDesign *d) {
  PetscFunctionBeginUser;
  for (RdDesignCondition *c = d->conditions; c < d->conditions + d->numConditions; c++) {
    PetscCall(PetscFree3(c->slopes, c->last.alphaSlopes, c->best.alphaSlopes));
    PetscCall(RdPredictorClear(&c->last.state));
    PetscCall(RdPredictorClear(&c->best.state));
  }
  PetscCall(PetscFree(d->variables));
  PetscCall(PetscFree4(d->limits, d->limitSlopes, d->lastVariables, d->bestVariables));
  PetscCall(RdDeformationDestroy(&d->deformation));
  PetscCall(RdShapesDestroy(&d->shapes));
  PetscCall(RdBodiesDestroy(&d->bodies));
  RdJsonDestroy(d->history);
  *d = (RdDesign){0};
  PetscFunctionReturn(0);
}

PetscErrorCode RdDesignAddCondition(RdDesign *d) {
  const RdSolution *s = d->solution;
  RdDesignCondition *c = &d->conditions[d->numConditions++];
  PetscFunctionBeginUser;
  *c = (RdDesignCondition){.mach = s->settings.mach, .lift = s->coefficients[RD_CL]};
  c->last = c->best = (RdDesignFlow){.alpha = s->settings.alpha, .alphaAtZero = s->settings.alpha};
  PetscCall(PetscCalloc3((size_t)RD_NUM_PLANE_COEFFICIENTS * d->numVariables, &c->slopes, d->numVariables,
                         &c->last.alphaSlopes, d->numVariables, &c->best.alphaSlopes));
  PetscCall(RdPredictorAdd(&c->last.state, 0, s));
  PetscCall(RdPredictorAdd(&c->best.state, 0, s));
  d->numLimits += LimitsMoment(d);
  d->stepLimit = PetscMax(d->stepLimit, STEP_FACTOR * PetscMax(s->start.coldSteps, s->history.count) + SPARE_STEPS);
  PetscFunctionReturn(0);
}

/* Changes nothing if the mesh would be unsound. */
static PetscErrorCode Reshape(RdDesign *d, const double *variables, bool *sound) {
  RdSolution *s = d->solution;
  const RdShapes *shapes = &d->shapes;
  double *moves, *coordinates;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(shapes->numNodes, &moves));
  PetscCall(PetscMalloc1((size_t)RdDomainWhole(&s->domain)->numNodes * RdDomainWhole(&s->domain)->dim, &coordinates));
  if (s->root) {
    for (int i = 0; i < shapes->numNodes; i++)
      moves[i] = RdDot(d->numVariables, shapes->moves + (size_t)i * d->numVariables, variables);
    RdDeformationApply(&d->deformation, moves, coordinates);
    *sound = isfinite(RdDot(d->numVariables, variables, variables)) &&
             RdDeformationLeastVolume(&d->deformation, coordinates) > leastVolume &&
             RdDesignLeastMeasure(d, RD_MEASURE_WAIST, variables) > 0;
  }
  PetscCallMPI(MPI_Bcast(sound, 1, MPI_C_BOOL, 0, s->comm));
  if (*sound) PetscCall(RdDomainCanMove(&s->domain, coordinates, sound));
  if (*sound) PetscCall(RdSolutionSetCoordinates(s, coordinates));
  PetscCall(PetscFree(moves));
  PetscCall(PetscFree(coordinates));
  PetscFunctionReturn(0);
}

/* Ends once the search has taken `lastStep` steps in all. */
static PetscErrorCode SolveAt(RdDesign *d, RdDesignCondition *c, double alpha, int lastStep) {
  RdSolution *s = d->solution;
  PetscFunctionBeginUser;
  PetscCall(SNESSetTolerances(RdSolutionSNES(s), PETSC_CURRENT, PETSC_CURRENT, PETSC_CURRENT,
                              lastStep - d->effort.steps, PETSC_CURRENT));
  PetscCall(RdSolutionSetConditions(s, c->mach, alpha));
  PetscCall(RdPredictorStart(&c->last.state, 0, s));
  PetscCall(RdSolveOnce(s, &d->effort));
  d->solves++;
  if (!RdSolutionConverged(s)) {
    d->failure = "the flow does not converge";
    PetscFunctionReturn(0);
  }
  c->last.alpha = alpha;
  PetscCall(RdPredictorAdd(&c->last.state, 0, s));
  PetscFunctionReturn(0);
}

/* Starts at the incidence that the last gradients foresee, and goes on by the secant. */
static PetscErrorCode Trim(RdDesign *d, RdDesignCondition *c) {
  const double *lift = &d->solution->coefficients[RD_CL];
  const int lastStep = d->effort.steps + d->stepLimit;
  double slope = c->last.liftSlope;
  PetscFunctionBeginUser;
  PetscCall(SolveAt(d, c, c->last.alphaAtZero + RdDot(d->numVariables, c->last.alphaSlopes, d->variables), lastStep));
  for (int trim = 0; !d->failure && d->holdsLift && fabs(*lift - c->lift) > liftTolerance; trim++) {
    const double before = *lift, change = (c->lift - before) / slope;
    if (trim == MOST_TRIMS || !(fabs(change) < longestTrim)) {
      d->failure = "no incidence holds the lift";
      break;
    }
    PetscCall(SolveAt(d, c, c->last.alpha + change, lastStep));
    slope = (*lift - before) / change;
  }
  PetscFunctionReturn(0);
}

/* At a fixed incidence, for the first `count` forces, on every rank. */
static PetscErrorCode ShapeSlopes(const RdDesign *d, const RdAdjoints *adjoints, int count, double *slopes) {
  const int n = d->numVariables;
  double *byCoordinates, *byMoves;
  PetscFunctionBeginUser;
  PetscCall(RdAdjointsCoordinateGradient(adjoints, 0, count, false, &byCoordinates));
  PetscCall(PetscMalloc1((size_t)d->shapes.numNodes * count, &byMoves));
  PetscCall(PetscArrayzero(slopes, (size_t)count * n));
  if (d->solution->root) RdDeformationTranspose(&d->deformation, count, byCoordinates, byMoves);
  for (size_t e = 0; e < (size_t)d->shapes.numNodes * count; e++)
    RdAddScaled(n, byMoves[e], d->shapes.moves + e / count * n, slopes + e % count * n);
  PetscCallMPI(MPI_Bcast(slopes, count * n, MPI_DOUBLE, 0, d->solution->comm));
  PetscCall(PetscFree(byMoves));
  PetscCall(PetscFree(byCoordinates));
  PetscFunctionReturn(0);
}

/* The incidence is no variable: it follows the shape so that the lift stays. */
static void HoldLift(const RdDesign *d, RdDesignCondition *c, int count, const double *byAlpha) {
  const int n = d->numVariables;
  const double perLift = d->holdsLift ? 1 / byAlpha[RD_CL] : 0, change = (c->lift - c->forces[RD_CL]) * perLift;
  for (int k = 0; k < n; k++) c->last.alphaSlopes[k] = -perLift * c->slopes[k];
  for (int f = 0; f < count && d->holdsLift; f++) {
    c->forces[f] += byAlpha[f] * change;
    if (f != RD_CL) RdAddScaled(n, byAlpha[f], c->last.alphaSlopes, c->slopes + (size_t)f * n);
  }
  c->last.liftSlope = byAlpha[RD_CL];
  c->last.alphaAtZero = c->last.alpha + change - RdDot(n, c->last.alphaSlopes, d->variables);
}

static PetscErrorCode Differentiate(RdDesign *d, RdDesignCondition *c) {
  const int count = LimitsMoment(d) ? RD_CM + 1 : RD_CD + 1;
  double byAlpha[RD_NUM_COEFFICIENTS] = {0};
  RdAdjoints adjoints;
  PetscFunctionBeginUser;
  PetscCall(RdAdjointsCreate(d->solution, (1U << count) - 1, adjointTolerance, &adjoints));
  d->adjointIterations += adjoints.iterations;
  if (adjoints.converged && d->holdsLift) PetscCall(RdAdjointsDerivatives(&adjoints, RD_BY_ALPHA, byAlpha));
  if (!adjoints.converged) {
    d->failure = "the adjoint does not converge";
  } else if (d->holdsLift && !(fabs(byAlpha[RD_CL]) > PETSC_SMALL)) {
    d->failure = "no incidence holds the lift";
  } else {
    PetscCall(PetscArraycpy(c->forces, d->solution->coefficients, RD_NUM_PLANE_COEFFICIENTS));
    PetscCall(ShapeSlopes(d, &adjoints, count, c->slopes));
    HoldLift(d, c, count, byAlpha);
  }
  PetscCall(RdAdjointsDestroy(&adjoints));
  PetscFunctionReturn(0);
}

static PetscErrorCode CopyFlow(const RdDesign *d, const RdDesignFlow *from, RdDesignFlow *to) {
  PetscFunctionBeginUser;
  to->alpha = from->alpha;
  to->alphaAtZero = from->alphaAtZero;
  to->liftSlope = from->liftSlope;
  PetscCall(PetscArraycpy(to->alphaSlopes, from->alphaSlopes, d->numVariables));
  PetscCall(VecCopy(from->state.disturbances[0], to->state.disturbances[0]));
  PetscFunctionReturn(0);
}

/* The last design's flows or the best one's, whichever is nearer. A failed design may have left any flow. */
static PetscErrorCode ChooseStart(RdDesign *d) {
  double advantage = 0;
  PetscFunctionBeginUser;
  for (int k = 0; d->solution->root && k < d->numVariables; k++) {
    advantage += PetscSqr(d->variables[k] - d->lastVariables[k]) - PetscSqr(d->variables[k] - d->bestVariables[k]);
    d->lastVariables[k] = d->variables[k];
  }
  PetscCallMPI(MPI_Bcast(&advantage, 1, MPI_DOUBLE, 0, d->solution->comm));
  for (int c = 0; c < d->numConditions && (d->failure || advantage > 0); c++)
    PetscCall(CopyFlow(d, &d->conditions[c].best, &d->conditions[c].last));
  PetscFunctionReturn(0);
}

static PetscErrorCode SolveAll(RdDesign *d) {
  bool sound = false;
  PetscFunctionBeginUser;
  PetscCall(ChooseStart(d));
  PetscCall(Reshape(d, d->variables, &sound));
  d->failure = sound ? NULL : "the mesh folds";
  for (RdDesignCondition *c = d->conditions; c < d->conditions + d->numConditions && !d->failure; c++) {
    PetscCall(Trim(d, c));
    if (!d->failure) PetscCall(Differentiate(d, c));
  }
  PetscFunctionReturn(0);
}

double RdDesignLeastMeasure(const RdDesign *d, RdMeasureKind kind, const double *variables) {
  double least = INFINITY;
  for (const RdMeasure *m = d->shapes.measures; m < d->shapes.measures + d->shapes.numMeasures; m++)
    if (m->kind == kind) least = fmin(least, RdMeasureAt(&d->shapes, m, variables, NULL));
  return least;
}

static void Score(RdDesign *d) {
  const size_t n = d->numVariables;
  int limit = 0;
  d->last = (RdDesignScore){.number = d->evaluations};
  for (const RdMeasure *m = d->shapes.measures; m < d->shapes.measures + d->shapes.numMeasures; m++) {
    if (LimitOn(d, m->kind) == 0) continue;
    const double excess = RdMeasureAt(&d->shapes, m, d->variables, d->limitSlopes + limit * n) - LimitOn(d, m->kind);
    if (m->kind != RD_MEASURE_WAIST) d->last.shortfall = fmax(d->last.shortfall, -excess);
    d->limits[limit++] = excess - shapeMargin;
  }
  for (const RdDesignCondition *c = d->conditions; c < d->conditions + d->numConditions; c++) {
    d->last.drag += c->forces[RD_CD] / d->numConditions;
    if (!LimitsMoment(d)) continue;
    const double excess = c->forces[RD_CM] - d->options.leastMoment;
    d->last.shortfall = fmax(d->last.shortfall, momentMargin / 3 - excess);
    memcpy(d->limitSlopes + limit * n, c->slopes + RD_CM * n, n * sizeof *c->slopes);
    d->limits[limit++] = excess - momentMargin;
  }
}

static void Record(RdDesign *d, bool isBest, int steps) {
  RdJson *row = RdJsonObject();
  RdJsonSet(d->history, NULL, row);
  RdJsonSetNumber(row, "design", d->evaluations);
  RdJsonSetNumber(row, "steps", steps);
  if (!d->evaluations) RdPrint("\n design          CD    least CM  incidence  thickness     area  steps\n");
  if (d->failure) {
    RdJsonSetString(row, "failure", d->failure);
    RdPrint("%7d  %s%s\n", d->evaluations, d->failure,
            d->interrupted || !d->evaluations ? "" : "; a shorter step follows");
    return;
  }
  const double thickness = RdDesignLeastMeasure(d, RD_MEASURE_THICKNESS, d->variables);
  const double area = RdDesignLeastMeasure(d, RD_MEASURE_AREA, d->variables);
  const double alpha = d->conditions[d->numConditions - 1].last.alpha;
  double moment = INFINITY;
  for (int c = 0; c < d->numConditions; c++) moment = fmin(moment, d->conditions[c].forces[RD_CM]);
  RdJsonSetNumber(row, "cd", d->last.drag);
  RdJsonSetNumber(row, "cm", moment);
  RdJsonSetNumber(row, "alpha", alpha);
  RdJsonSetNumber(row, "thickness", thickness);
  RdJsonSetNumber(row, "area", area);
  RdJsonSetBool(row, "within_limits", d->last.shortfall == 0);
  RdPrint("%7d  %10.7f  %10.7f  %9.4f  %9.5f  %7.5f  %5d%s\n", d->evaluations, d->last.drag, moment, alpha, thickness,
          area, steps,
          d->last.shortfall > 0 ? "  outside the limits"
          : isBest              ? "  best"
                                : "");
}

static PetscErrorCode KeepAsBest(RdDesign *d) {
  PetscFunctionBeginUser;
  d->best = d->last;
  if (d->solution->root) PetscCall(PetscArraycpy(d->bestVariables, d->variables, d->numVariables));
  for (int c = 0; c < d->numConditions; c++) PetscCall(CopyFlow(d, &d->conditions[c].last, &d->conditions[c].best));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDesignEvaluate(RdDesign *d) {
  const RdSolution *s = d->solution;
  const int stepsBefore = d->effort.steps;
  RdMessages unheard = {.quiet = true}; /* a trial's warnings are not the result's */
  bool isBest = false;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(d->variables, d->numVariables, MPI_DOUBLE, 0, s->comm));
  RdMessages *messages = RdMessagesMakeCurrent(&unheard);
  const PetscErrorCode code = SolveAll(d);
  RdMessagesMakeCurrent(messages);
  RdMessagesClear(&unheard);
  PetscCall(code);
  d->interrupted = RdSignalReceived() != 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &d->interrupted, 1, MPI_C_BOOL, MPI_LOR, s->comm));
  if (d->interrupted && d->failure) d->failure = "interrupted";
  if (s->root && !d->failure) {
    Score(d);
    isBest =
        d->last.shortfall == d->best.shortfall ? d->last.drag < d->best.drag : d->last.shortfall < d->best.shortfall;
  }
  PetscCallMPI(MPI_Bcast(&isBest, 1, MPI_C_BOOL, 0, s->comm));
  if (isBest) PetscCall(KeepAsBest(d));
  if (s->root) Record(d, isBest, d->effort.steps - stepsBefore);
  d->evaluations++;
  PetscFunctionReturn(0);
}

PetscErrorCode RdDesignRestoreBest(RdDesign *d, int condition) {
  RdDesignCondition *c = &d->conditions[condition];
  bool sound = false;
  PetscFunctionBeginUser;
  PetscCall(Reshape(d, d->bestVariables, &sound));
  PetscCheck(sound, d->solution->comm, PETSC_ERR_PLIB, "the best design's mesh has been solved on, and now folds");
  PetscCall(RdSolutionSetConditions(d->solution, c->mach, c->best.alpha));
  PetscCall(RdPredictorStart(&c->best.state, 0, d->solution));
  PetscFunctionReturn(0);
}
