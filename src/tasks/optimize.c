#include "tasks/optimize.h"

#include "analysis/transposed.h"
#include "base/options/options.h"
#include "case/derivatives.h"
#include "case/progress.h"
#include "case/start.h"
#include "case/views.h"
#include "design/search.h"
#include "design/sections.h"
#include "output/msh.h"
#include "tasks/first.h"
#include "tasks/sweep.h"
#include "tasks/target.h"

enum { DEFAULT_CHORD_MODES = 12, DEFAULT_SPAN_MODES = 4, MOST_SPAN_MODES = 12 };

static const double defaultGain = 1e-3, largestShare = 3;

/* Inviscid drag below this is mostly the mesh's error. */
static const double leastRealDrag = 1e-3;

typedef struct {
  RdDesignOptions options;
  double leastGain;
  bool spanModesGiven;
  const RdSweepGrid *grid; /* of the conditions */
  RdDesign design;
  RdJson *result; /* the summary's `optimization`, until the summary has it */
  const RdJson *sections;
} Optimization;

static PetscErrorCode ReadLimits(const RdJob *job, Optimization *o, bool wanted) {
  static const char *const names[] = {"-rd_min_thickness", "-rd_min_area",    "-rd_min_cm",
                                      "-rd_optimize_tol",  "-rd_shape_modes", "-rd_span_modes"};
  bool given[sizeof names / sizeof *names];
  RdDesignOptions *options = &o->options;
  PetscFunctionBeginUser;
  *options = (RdDesignOptions){DEFAULT_CHORD_MODES, DEFAULT_SPAN_MODES, .leastThickness = 1, .leastMoment = NAN};
  o->leastGain = defaultGain;
  PetscCall(RdOptionReal(names[0], "Its least share of the starting shape's largest thickness", 0, largestShare,
                         &options->leastThickness, &given[0]));
  PetscCall(RdOptionReal(names[1], "Its least share of the starting area, or in 3D volume", 0, largestShare,
                         &options->leastArea, &given[1]));
  PetscCall(RdOptionReal(names[2], "Its least pitching moment", -INFINITY, INFINITY, &options->leastMoment, &given[2]));
  PetscCall(RdOptionReal(names[3], "It ends when five steps gain less than this share of the starting drag", 0, 1,
                         &o->leastGain, &given[3]));
  PetscCall(RdOptionInt(names[4], "B-splines along the chord, for the thickness and again for the camber",
                        RD_LEAST_MODES, RD_MOST_MODES, &options->chordModes, &given[4]));
  PetscCall(RdOptionInt(names[5], "B-splines along a wing's span, for those and the twist", RD_LEAST_MODES,
                        MOST_SPAN_MODES, &options->spanModes, &given[5]));
  o->spanModesGiven = given[5];
  for (size_t k = 0; k < sizeof names / sizeof *names; k++)
    PetscCheck(wanted || !given[k], job->comm, PETSC_ERR_USER_INPUT,
               "%s is for -rd_optimize cd; add that, or remove it", names[k]);
  PetscFunctionReturn(0);
}

static PetscErrorCode Read(const RdJob *job, void *data, const char **option) {
  static const char *const goals[] = {"cd", NULL};
  const char *obstacle = RdAdjointObstacle(&job->settings);
  Optimization *o = data;
  int goal = -1;
  PetscFunctionBeginUser;
  PetscCall(RdOptionChoice("-rd_optimize", "Reshape the walls to lower this, at the starting lift or -rd_target_cl",
                           goals, &goal, NULL));
  PetscCall(ReadLimits(job, o, goal >= 0));
  if (goal < 0) PetscFunctionReturn(0);
  *option = "-rd_optimize";
  PetscCheck(!obstacle, job->comm, PETSC_ERR_USER_INPUT, "-rd_optimize %s; remove one of the two", obstacle);
  PetscCheck(isnan(job->massFlow), job->comm, PETSC_ERR_USER_INPUT,
             "-rd_optimize cannot hold -rd_mass_flow; give the -rd_outflow_pressure that a plain run finds");
  PetscCheck(!job->settings.explicitSteps, job->comm, PETSC_ERR_USER_INPUT,
             "-rd_optimize needs the implicit method; remove -rd_method explicit");
  PetscCheck(isnan(o->options.leastMoment) || !job->settings.physics.axisymmetric, job->comm, PETSC_ERR_USER_INPUT,
             "-rd_axisymmetric has no moment; remove -rd_min_cm");
  o->grid = RdSweepGridOf(job);
  PetscCheck(RdSweepGridSize(o->grid) <= RD_MOST_CONDITIONS, job->comm, PETSC_ERR_USER_INPUT,
             "the sweep has %d conditions, and -rd_optimize takes at most %d; give fewer", RdSweepGridSize(o->grid),
             RD_MOST_CONDITIONS);
  PetscCall(RdTransposedCheckOptions(job->comm));
  PetscCall(RdSearchCheckOptions(job->comm));
  PetscFunctionReturn(0);
}

static PetscErrorCode Check(const RdJob *job) {
  const Optimization *o = RdJobTaskData(job, &rdOptimizeTask);
  PetscFunctionBeginUser;
  PetscCheck(
      RdSolutionHasForces(job->solution), job->comm, PETSC_ERR_USER_INPUT,
      "-rd_optimize needs the forces on a wall in 2D or 3D, and this case has none; remove it, or give -rd_wall");
  PetscCheck(!o->spanModesGiven || job->solution->domain.part.dim == 3, job->comm, PETSC_ERR_USER_INPUT,
             "-rd_span_modes is for a wing, and this flow is 2D; remove it");
  PetscFunctionReturn(0);
}

/* Whether the options leave the incidence to be varied. */
static bool HasFreeIncidence(const RdSettings *s) {
  return !s->physics.axisymmetric && s->inflowDirection == RD_INFLOW_OF_STATE &&
         !RdInputGiven(s->inputs, RD_INPUT_BOUNDARY_STATE) && !RdInputGiven(s->inputs, RD_INPUT_EXACT);
}

/* Adds the present solution to the conditions of one shape, whose own forces are the means. */
static void AddCondition(const RdSolution *s, int numConditions, RdJson *shape) {
  RdJson *condition = RdJsonObject();
  for (int f = 0; f < RD_NUM_PLANE_COEFFICIENTS; f++) {
    const double sum = RdJsonGet(shape, rdGoalNames[f]) ? RdJsonNumberOf(shape, rdGoalNames[f]) : 0;
    RdJsonSetNumber(shape, rdGoalNames[f], sum + s->coefficients[f] / numConditions);
  }
  RdJsonSetNumber(condition, "mach", s->settings.mach);
  RdJsonSetNumber(condition, "alpha", s->settings.alpha);
  for (int f = 0; f < RD_NUM_PLANE_COEFFICIENTS; f++) RdJsonSetNumber(condition, rdGoalNames[f], s->coefficients[f]);
  if (!RdJsonGet(shape, "conditions")) RdJsonSet(shape, "conditions", RdJsonArray());
  RdJsonSet(RdJsonGet(shape, "conditions"), NULL, condition);
}

static PetscErrorCode AddSections(const RdDesign *d, RdJson *shape) {
  RdFields fields;
  RdJson *sections;
  PetscFunctionBeginUser;
  PetscCall(RdSolutionGatherFields(d->solution, &fields));
  if (d->solution->root) {
    PetscCall(RdSectionsToJson(&d->bodies, fields.cp->values, &sections));
    RdJsonSet(shape, "sections", sections);
  }
  PetscCall(PetscFree(fields.storage));
  PetscFunctionReturn(0);
}

static bool Converged(const RdJob *job) { return RdJsonIsTrue(RdJsonGet(job->summary, "converged")); }

static PetscErrorCode Solve(RdJob *job, const char *shape, double lift) {
  const double asked = job->targetLift;
  PetscFunctionBeginUser;
  RdPrint("\n%-11s Mach %g\n", shape, job->solution->settings.mach);
  RdJsonDestroy(job->summary);
  job->summary = NULL;
  job->targetLift = lift;
  const PetscErrorCode code = RdJobSolve(job, job->solution, &job->summary);
  job->targetLift = asked;
  PetscCall(code);
  PetscFunctionReturn(0);
}

/* Stops at a condition that does not converge. */
static PetscErrorCode SolveStart(RdJob *job, Optimization *o) {
  const int count = RdSweepGridSize(o->grid);
  RdSolution *s = job->solution;
  RdJson *shape = RdJsonObject();
  PetscFunctionBeginUser;
  RdJsonSet(o->result, "initial", shape);
  for (int k = 0; k < count; k++) {
    double mach = s->settings.mach, alpha = s->settings.alpha;
    RdSweepGridPoint(o->grid, k, &mach, &alpha);
    if (k) PetscCall(RdSolutionSetConditions(s, mach, alpha));
    if (k) RdSolutionStartCold(s);
    PetscCall(Solve(job, "first shape", job->targetLift));
    if (!Converged(job)) PetscFunctionReturn(0);
    PetscCall(RdDesignAddCondition(&o->design));
    if (!isnan(job->targetLift)) o->design.conditions[k].lift = job->targetLift;
    AddCondition(s, count, shape);
  }
  PetscCall(AddSections(&o->design, shape));
  if (!job->settings.reynolds && fabs(RdJsonNumberOf(shape, "cd")) < leastRealDrag)
    RdWarn("this inviscid flow has hardly any drag but the mesh's error, which is all that -rd_optimize can lower; "
           "raise -rd_mach, or give -rd_reynolds");
  PetscFunctionReturn(0);
}

/* Trims the best design exactly, unless a signal has come. Stops at a condition that does not converge. */
static PetscErrorCode SolveBest(RdJob *job, Optimization *o) {
  RdDesign *d = &o->design;
  RdJson *shape = RdJsonObject();
  PetscFunctionBeginUser;
  RdJsonSet(o->result, "final", shape);
  for (int k = 0; k < d->numConditions && Converged(job); k++) {
    PetscCall(RdDesignRestoreBest(d, k));
    PetscCall(Solve(job, "best shape", d->holdsLift && !d->interrupted ? d->conditions[k].lift : NAN));
    AddCondition(d->solution, d->numConditions, shape);
  }
  PetscCall(AddSections(d, shape));
  PetscFunctionReturn(0);
}

static void AddMiss(char *text, size_t size, const char *option, double limit, double value) {
  const size_t used = strlen(text);
  if (value < limit)
    snprintf(text + used, size - used, "%s%s %g is not met (reached %.6g)", used ? ", and " : "", option, limit, value);
}

/* Leaves the text empty if all are met. */
static void NameMissedLimits(const Optimization *o, char *text, size_t size) {
  const RdJson *shape = RdJsonGet(o->result, "final"), *conditions = RdJsonGet(shape, "conditions");
  double moment = INFINITY;
  for (int k = 0; k < RdJsonLength(conditions); k++)
    moment = fmin(moment, RdJsonNumberOf(RdJsonAt(conditions, k), "cm"));
  AddMiss(text, size, "-rd_min_thickness", o->options.leastThickness, RdJsonNumberOf(shape, "thickness"));
  AddMiss(text, size, "-rd_min_area", o->options.leastArea, RdJsonNumberOf(shape, "area"));
  AddMiss(text, size, "-rd_min_cm", o->options.leastMoment, moment);
}

static void Describe(Optimization *o, const char *end) {
  RdDesign *d = &o->design;
  RdJson *shape = RdJsonGet(o->result, "final");
  RdJsonSetNumber(o->result, "evaluations", d->evaluations);
  RdJsonSetString(o->result, "end", end);
  RdJsonSetString(o->result, "held", d->holdsLift ? "cl" : "alpha");
  RdJsonSetNumber(o->result, "variables", d->numVariables);
  RdJsonSetNumber(o->result, "solves", d->solves);
  RdJsonSetNumber(o->result, "steps", d->effort.steps);
  RdJsonSetNumber(o->result, "krylov_iterations", d->effort.krylovIterations + d->adjointIterations);
  if (!d->solution->root) return;
  RdJsonSetNumber(shape, "design", d->best.number);
  RdJsonSetNumber(shape, "thickness", RdDesignLeastMeasure(d, RD_MEASURE_THICKNESS, d->bestVariables));
  RdJsonSetNumber(shape, "area", RdDesignLeastMeasure(d, RD_MEASURE_AREA, d->bestVariables));
  RdJsonSet(o->result, "history", d->history);
  d->history = NULL;
  o->sections = RdJsonGet(shape, "sections");
}

static bool WriteFiles(RdStaging *staging, const void *optimization, RdError *error) {
  const Optimization *o = optimization;
  const RdDomain *domain = &o->design.solution->domain;
  const char *path = RdStagingPath(staging, "optimized.msh", error);
  return path && RdWriteMsh(path, RdDomainGiven(domain), error) &&
         (RdDomainWhole(domain)->dim == 3 ||
          RdStagingWrite(staging, "optimized.dat", RdSectionsWrite, o->sections, error));
}

/* Only rank 0 knows the shapes, and every rank has the summary. */
static PetscErrorCode ShareResult(const RdJob *job, RdJson **result) {
  char *text = NULL;
  size_t size = 0;
  PetscFunctionBeginUser;
  if (job->solution->root) {
    FILE *stream = open_memstream(&text, &size);
    const bool written = stream && RdJsonWrite(stream, *result);
    if ((stream && fclose(stream)) || !written) size = 0;
  }
  int length = (int)size;
  PetscCallMPI(MPI_Bcast(&length, 1, MPI_INT, 0, job->comm));
  if (!job->solution->root) text = calloc((size_t)length + 1, 1);
  const int code = text && length ? MPI_Bcast(text, length, MPI_CHAR, 0, job->comm) : MPI_ERR_NO_MEM;
  if (!code && !job->solution->root) {
    RdJsonDestroy(*result);
    *result = RdJsonRead(text);
  }
  free(text);
  PetscCallMPI(code);
  PetscFunctionReturn(0);
}

static PetscErrorCode Conclude(RdJob *job, Optimization *o, const char *end) {
  const RdDesign *d = &o->design;
  char missed[400] = "";
  PetscFunctionBeginUser;
  Describe(o, end);
  PetscCall(ShareResult(job, &o->result));
  NameMissedLimits(o, missed, sizeof missed);
  const double before = RdJsonNumberOf(RdJsonGet(o->result, "initial"), "cd");
  const double after = RdJsonNumberOf(RdJsonGet(o->result, "final"), "cd");
  if (after < 0 && before > 0 && d->holdsLift)
    RdWarn("the best design's drag is negative, so part of its gain is the mesh's error; optimise on a finer mesh");
  RdJsonSet(job->summary, "optimization", o->result);
  o->result = NULL;
  job->extra.writeMore = WriteFiles;
  job->extra.context = o;
  PetscCall(RdPrintSummary(job->solution, job->summary));
  RdPrint("optimized   CD from %.7f to %.7f (%+.1f %%) in %d designs; %s\n", before, after,
          100 * (after - before) / fabs(before), d->evaluations, end);
  if (d->interrupted) PetscCall(RdJobFail(job, "interrupted by a signal; the results are the best design's so far"));
  if (d->evaluations == 1 && d->failure && !d->interrupted) PetscCall(RdJobFail(job, "on the first shape %s", end));
  if (missed[0]) PetscCall(RdJobFail(job, "%s; the results are the nearest design's", missed));
  PetscFunctionReturn(0);
}

static PetscErrorCode Run(RdJob *job, void *data) {
  Optimization *o = data;
  RdDesign *d = &o->design;
  RdSettings settings = job->settings;
  const char *end;
  PetscFunctionBeginUser;
  RdSweepGridPoint(o->grid, 0, &settings.mach, &settings.alpha);
  settings.machGiven |= settings.mach != job->settings.mach;
  PetscCall(RdJobCreateSolutionWith(job, &settings));
  PetscCall(RdDesignCreate(job->solution, &o->options, d));
  d->holdsLift = !isnan(job->targetLift) || (d->holdsLift && HasFreeIncidence(&settings));
  RdPrint("design      %d variables, at a fixed %s\n", d->numVariables, d->holdsLift ? "lift" : "incidence");
  o->result = RdJsonObject();
  PetscCall(SolveStart(job, o));
  if (!Converged(job)) {
    PetscCall(RdPrintSummary(job->solution, job->summary));
    PetscFunctionReturn(RdJobFail(job, "-rd_optimize needs a converged flow on the first shape, and is skipped"));
  }
  PetscCall(RdSearch(d, o->leastGain, &end));
  PetscCall(SolveBest(job, o));
  PetscCall(Conclude(job, o, end));
  PetscFunctionReturn(0);
}

static PetscErrorCode Reset(void *data) {
  Optimization *o = data;
  RdJsonDestroy(o->result);
  o->result = NULL;
  return RdDesignDestroy(&o->design);
}

const RdTask rdOptimizeTask = {.needsWholeMesh = true,
                               .absorbs = &rdSweepTask,
                               .dataSize = sizeof(Optimization),
                               .read = Read,
                               .check = Check,
                               .run = Run,
                               .reset = Reset};
