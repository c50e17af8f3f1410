#include "solver/continuation.h"

#include <math.h>

static const double coldCfl = 10, warmCfl = 1000, largestCfl = 1e12;
/* Beyond the first the time step barely changes a step, so a cut starts from there. Beyond the second it does not. */
static const double newtonCfl = 1e4, steadyCfl = 1e5;
/* The slowest waves cross the whole mesh. With more cells across it than this, the last two numbers and the warm one
   grow in proportion, and the Jacobian must be as much fresher. */
static const double usualCellsAcross = 80;
/* A step that leaves more of the residual than this was held up by more than its linear solve. */
static const double goodRatio = 0.15;
/* The change that a row of the Jacobian can bear is this share of the last step. It is at most the second, and no less
   than the third while the steps gain well. */
static const double stalenessShare = 0.1, mostStaleness = 0.05, usualStaleness = 3e-3;
/* Slow linear solves cost more than a Jacobian, and their nearly neutral modes magnify its errors. */
static const double slowStaleness = 1e-4;
enum { MANY_ITERATIONS = 12 };
/* A step that leaves more of the residual than this is too far from the solution to keep so much. */
static const double fairRatio = 0.3;
/* A good step that changes no node by more than this leaves a coarse mesh's solution as right as it can be. */
static const double roughChange = 0.3;
/* A step that changes no node by this much is linear; by the second, it moves no shock. */
static const double linearChange = 0.01, settledChange = 0.05;
/* A step is taken back if thin cells cut more than this share off it, or the residual rises so many times. */
static const double deepestLayerCut = 0.8, worstRise = 5;
/* The CFL number grows after a whole step that raised the residual by less than this. */
static const double harmlessRise = 1.5;
/* A step that changes no node by this much may raise the residual up to that share of its start. */
static const double smallChange = 0.02, longStepResidual = 0.3;
static const double leastHomotopy = 0.02;
enum {
  PATIENCE = 35,
  MOST_IDLE_STEPS = 12,
  MOST_RETREATS = 8,
  MOST_ROUGH_RETREATS = 2,
  RETREATS_BEFORE_COLD_START = 2
};
/* A stage that was reached from a guess may hold a flaw of it, such as a bubble of reversed flow. */
enum { MOST_RETREATS_FROM_GUESS = 4 };

static void BeginStage(RdContinuation *c, double homotopy) {
  c->homotopy = c->hasHomotopy && homotopy >= leastHomotopy ? fmin(homotopy, 1) : 0;
  c->stepsSinceBest = c->idleSteps = 0;
  c->stageStart = 0;
  c->stageBest = c->lastHalved = INFINITY;
}

void RdContinuationStart(RdContinuation *c, bool hasHomotopy, bool rough, bool cold, double cellsAcross) {
  const double fineness = fmax(1, cellsAcross / usualCellsAcross);
  *c = (RdContinuation){.cfl = cold ? coldCfl : warmCfl * fineness,
                        .fineness = fineness,
                        .hasHomotopy = hasHomotopy,
                        .rough = rough,
                        .savedIsSound = cold,
                        .fromGuess = !cold,
                        .savedHomotopy = 1,
                        .homotopyFactor = 0.3,
                        .growth = 4};
  BeginStage(c, cold ? 1 : 0);
}

/* Each retreat is more careful than the last: a smaller CFL number, slower growth, shorter strides in the homotopy. */
static RdVerdict Retreat(RdContinuation *c) {
  if (++c->retreats > (c->rough ? MOST_ROUGH_RETREATS : MOST_RETREATS)) return RD_STEP_GIVE_UP;
  if (c->fromGuess && c->retreats > MOST_RETREATS_FROM_GUESS) {
    RdContinuationStart(c, c->hasHomotopy, c->rough, true, c->fineness * usualCellsAcross);
    return RD_STEP_START_COLD;
  }
  if (c->retreats > 1) c->homotopyFactor = sqrt(c->homotopyFactor);
  c->growth = fmax(1.3, sqrt(c->growth));
  c->cfl = 2 * coldCfl / c->retreats;
  if (!c->savedIsSound && c->retreats > RETREATS_BEFORE_COLD_START) {
    c->savedIsSound = true, c->fromGuess = false;
    BeginStage(c, 1);
    return RD_STEP_START_COLD;
  }
  BeginStage(c, c->homotopy < c->savedHomotopy ? c->savedHomotopy * c->homotopyFactor : fmax(4 * c->homotopy, 0.1));
  return RD_STEP_RETREAT;
}

/* Near the solution, a nearly neutral mode such as the circulation about a smooth body needs a long step. That raises
   the residual by the square of its length, which the next step removes. */
static bool IsLongLastStep(const RdContinuation *c, const RdStepReport *step) {
  return c->stepsSinceBest < 6 && step->largestChange < smallChange && step->after < longStepResidual * c->stageStart;
}

/* The residual may rise for a few steps, as it does while a shock moves. */
bool RdContinuationTolerates(const RdContinuation *c, const RdStepReport *step) {
  return IsLongLastStep(c, step) || step->after < step->before * (c->stepsSinceBest < 3 ? 3 : 1.2);
}

/* Stalls and cycles alike show as a run of steps with no new least residual. So does a shock on its way through
   fine cells, hence the patience. But that takes large steps: small Newton steps that gain nothing are circling a
   place where a solution has just ceased to exist. */
static bool IsStuck(RdContinuation *c, const RdStepReport *step) {
  c->stepsSinceBest++;
  if (step->after < 0.9 * c->stageBest) c->stageBest = step->after, c->stepsSinceBest = 0;
  c->idleSteps += step->largestChange < settledChange && step->linearConverged && c->cfl > warmCfl;
  if (step->after < 0.5 * c->lastHalved) {
    c->lastHalved = step->after;
    c->idleSteps = 0;
  }
  return c->cfl < 0.05 || c->stepsSinceBest > PATIENCE || c->idleSteps > MOST_IDLE_STEPS;
}

static void CutCfl(RdContinuation *c, double divisor) { c->cfl = fmin(c->cfl, newtonCfl * c->fineness) / divisor; }

static void AdaptCfl(RdContinuation *c, const RdStepReport *step) {
  const double ratio = step->after / step->before;
  if (step->linearReduction > 0.5 || step->length * (1 - step->layerCut) < RD_SHORTEST_STEP * 2)
    CutCfl(c, 2);
  else if (ratio < harmlessRise && step->dampedShare < 0.02 && step->layerCut == 0 && step->length == 1)
    c->cfl = fmin(largestCfl, c->cfl * (ratio < 0.3 ? c->growth * c->growth : c->growth));
  if (step->dampedShare > 0) c->cfl = fmin(c->cfl, newtonCfl * c->fineness);
}

bool RdContinuationIsSteady(const RdContinuation *c) { return c->cfl > steadyCfl * c->fineness; }

bool RdContinuationWantsLocalSolve(const RdContinuation *c, const RdStepReport *step) {
  return c->homotopy == 0 && step->after > goodRatio * step->before && step->largestChange > linearChange;
}

static double Staleness(const RdContinuation *c, const RdStepReport *step) {
  const double ratio = step->after / step->before, share = stalenessShare * step->largestChange;
  if (c->homotopy > 0) return 0;
  if (ratio < fairRatio && step->largestChange > settledChange) return fmin(share, mostStaleness) / c->fineness;
  const double usual = (step->linearIterations > MANY_ITERATIONS ? slowStaleness : usualStaleness) / c->fineness;
  return ratio < goodRatio ? usual : fmin(usual, share);
}

RdVerdict RdContinuationAdvance(RdContinuation *c, const RdStepReport *step) {
  const double ratio = step->after / step->before;
  c->staleness = Staleness(c, step);
  c->stageStart = fmax(c->stageStart, step->before);
  if (IsStuck(c, step)) return Retreat(c);

  c->linearFailures += !step->linearConverged;
  if (step->layerCut > deepestLayerCut || !(ratio < worstRise || IsLongLastStep(c, step)) ||
      !(step->linearReduction < 0.9)) {
    CutCfl(c, 5);
    return RD_STEP_UNDO;
  }
  AdaptCfl(c, step);

  const bool quiet = step->after < 0.1 * c->stageStart || step->largestChange < 0.01;
  if (c->homotopy > 0 && quiet) {
    c->savedHomotopy = c->homotopy, c->savedIsSound = true;
    BeginStage(c, c->homotopy * c->homotopyFactor);
    return RD_STEP_SAVE;
  }
  c->settled = c->homotopy == 0 && c->cfl > 0.1 * newtonCfl * c->fineness &&
               step->largestChange < (ratio < goodRatio ? roughChange : settledChange);
  return RD_STEP_KEEP;
}
