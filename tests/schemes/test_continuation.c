/* The continuation's policy, fed with made-up steps. */
#include "solver/continuation.h"
#include "support.h"

enum { PATIENCE = 2000 };

static RdStepReport Step(double before, double after) {
  return (RdStepReport){.before = before, .after = after, .largestChange = 0.1, .length = 1, .linearConverged = true};
}

/* The first verdict on a residual that alternates between two values which is not to keep or undo a step. */
static RdVerdict NextEvent(RdContinuation *c, double first, double second) {
  for (int i = 0; i < PATIENCE; i++) {
    const RdStepReport step = i % 2 && !isnan(second) ? Step(second, first) : Step(first, second);
    const RdVerdict verdict = RdContinuationAdvance(c, &step);
    if (verdict != RD_STEP_KEEP && verdict != RD_STEP_UNDO) return verdict;
  }
  return RD_STEP_KEEP;
}

static void GoodStepsEndAtTheRequestedScheme(void **unused) {
  RdContinuation c;
  (void)unused;
  RdContinuationStart(&c, true, false, true, 1);
  assert_true(c.homotopy == 1);
  for (int i = 0; i < 20; i++) {
    const RdStepReport step = Step(1, 0.01);
    assert_in_range(RdContinuationAdvance(&c, &step), RD_STEP_KEEP, RD_STEP_SAVE);
  }
  assert_true(c.homotopy == 0 && c.cfl > 1e8);
}

static void ABrokenStepIsTakenBackWithASmallerCfl(void **unused) {
  const double results[] = {NAN, INFINITY, 100};
  (void)unused;
  for (size_t i = 0; i < sizeof results / sizeof *results; i++) {
    RdContinuation c;
    RdContinuationStart(&c, true, false, false, 1);
    const double cfl = c.cfl;
    const RdStepReport step = Step(1, results[i]);
    assert_int_equal(RdContinuationAdvance(&c, &step), RD_STEP_UNDO);
    assert_true(c.cfl < cfl);
  }
}

static void StallsAndCyclesRetreatTowardFirstOrder(void **unused) {
  (void)unused;
  for (int swing = 1; swing <= 2; swing++) {
    RdContinuation c;
    RdContinuationStart(&c, true, false, false, 1);
    assert_int_equal(NextEvent(&c, 1, swing), RD_STEP_RETREAT);
    assert_true(c.homotopy > 0);
  }
}

/* A shock on its way through fine cells takes large steps, and is given longer. */
static void SmallStepsThatGainNothingRetreatSooner(void **unused) {
  int steps[2] = {0};
  (void)unused;
  for (int large = 0; large <= 1; large++) {
    RdContinuation c;
    RdStepReport step = Step(1, 1);
    step.largestChange = large ? 0.2 : 1e-3;
    RdContinuationStart(&c, true, false, false, 1);
    while (steps[large] < PATIENCE && RdContinuationAdvance(&c, &step) == RD_STEP_KEEP) steps[large]++;
    assert_int_equal(c.retreats, 1);
  }
  assert_in_range(steps[0], 5, steps[1] / 2);
}

static void OnlyAGuessGivesWayToTheColdStart(void **unused) {
  (void)unused;
  for (int cold = 0; cold <= 1; cold++) {
    RdContinuation c;
    RdVerdict verdict = RD_STEP_KEEP;
    int coldStarts = 0;
    RdContinuationStart(&c, true, false, cold, 1);
    for (int i = 0; i < 100 && verdict != RD_STEP_GIVE_UP; i++) {
      verdict = NextEvent(&c, 1, NAN);
      coldStarts += verdict == RD_STEP_START_COLD && c.homotopy == 1;
    }
    assert_int_equal(verdict, RD_STEP_GIVE_UP);
    assert_int_equal(coldStarts, !cold);
  }
}

static void AGuessThatEndedAStageStillGivesWay(void **unused) {
  const RdStepReport good = Step(1, 0.01);
  RdContinuation c;
  RdVerdict verdict = RD_STEP_RETREAT;
  (void)unused;
  RdContinuationStart(&c, true, false, false, 1);
  assert_int_equal(NextEvent(&c, 1, 1), RD_STEP_RETREAT);
  assert_int_equal(RdContinuationAdvance(&c, &good), RD_STEP_SAVE);
  while (verdict == RD_STEP_RETREAT) verdict = NextEvent(&c, 1, 1);
  assert_int_equal(verdict, RD_STEP_START_COLD);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(GoodStepsEndAtTheRequestedScheme),
                                     cmocka_unit_test(ABrokenStepIsTakenBackWithASmallerCfl),
                                     cmocka_unit_test(StallsAndCyclesRetreatTowardFirstOrder),
                                     cmocka_unit_test(OnlyAGuessGivesWayToTheColdStart),
                                     cmocka_unit_test(AGuessThatEndedAStageStillGivesWay),
                                     cmocka_unit_test(SmallStepsThatGainNothingRetreatSooner)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
