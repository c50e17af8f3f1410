#include "mesh/bisect.h"

#include <stdbool.h>

#include "mesh/seams.h"

/* A median is found digit by digit, until fewer than one point in so many has the same first digits. */
enum { DIGIT_BITS = 8, NUM_DIGITS = 1 << DIGIT_BITS, KEY_BITS = 64, PRECISION = 2000 };

/* Radians. The first tilts the cuts off the lines of a regular grid, whose nodes would tie. */
static const double tilt = 1e-5, anglePerTurn = 0.6;

/* The search for one box's cut across one axis. */
typedef struct {
  uint64_t key; /* the points below it go to the lower half */
  int toGo;     /* how many more should */
  int total;
  bool found;
} Cut;

/* A box is known by the first of the ranks that share its points. */
typedef struct {
  MPI_Comm comm;
  int dim, count, numRanks, numBoxes; /* the last counts those that are being cut */
  const double *spacing;
  uint64_t *keys;    /* [count][dim] */
  int *box;          /* [count] */
  int *width, *slot; /* [numRanks]: a box's number of ranks; and its place among those being cut, or -1 */
  Cut *cuts;         /* [numBoxes][dim] */
  int *tallies;      /* [numBoxes][dim][NUM_DIGITS] */
} Bisection;

static const uint64_t signBit = UINT64_C(1) << (KEY_BITS - 1);

/* Keys are in the order of their numbers. */
static inline uint64_t KeyOf(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits & signBit ? ~bits : bits | signBit;
}

static inline double NumberOf(uint64_t key) {
  const uint64_t bits = key & signBit ? key ^ signBit : ~key;
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static void MakeKeys(const Bisection *b, const double *places, int turn) {
  static const double inPlane[3] = {0, 0, 1}, inSpace[3] = {2.0 / 7, 3.0 / 7, 6.0 / 7};
  const RdMotion motion = RdMotionOf(b->dim > 1 ? tilt + turn * anglePerTurn : 0, b->dim == 3 ? inSpace : inPlane);
  for (size_t first = 0; first < (size_t)b->count * b->dim; first += b->dim)
    for (int axis = 0; axis < b->dim; axis++) {
      double along = 0;
      for (int d = 0; d < b->dim; d++) along += motion.matrix[axis][d] * places[first + d];
      b->keys[first + axis] = KeyOf(along);
    }
}

/* Counts, by their next digit, the points that have the digits found so far. */
static PetscErrorCode Tally(const Bisection *b, int shift) {
  const int numTallies = b->numBoxes * b->dim * NUM_DIGITS;
  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(b->tallies, numTallies));
  for (size_t i = 0; i < (size_t)b->count; i++)
    for (int axis = 0, slot = b->slot[b->box[i]]; slot >= 0 && axis < b->dim; axis++) {
      const int cut = slot * b->dim + axis;
      const uint64_t digit = (b->keys[i * b->dim + axis] ^ b->cuts[cut].key) >> shift;
      if (digit < NUM_DIGITS) b->tallies[(size_t)cut * NUM_DIGITS + digit]++;
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, b->tallies, numTallies, MPI_INT, MPI_SUM, b->comm));
  PetscFunctionReturn(0);
}

static void TakeDigit(const int *tally, int width, int shift, Cut *cut) {
  int digit = 0;
  if (shift == KEY_BITS - DIGIT_BITS) {
    for (int d = 0; d < NUM_DIGITS; d++) cut->total += tally[d];
    cut->toGo = (int)((int64_t)cut->total * (width / 2) / width);
  }
  for (; digit + 1 < NUM_DIGITS && tally[digit] <= cut->toGo; digit++) cut->toGo -= tally[digit];
  cut->key |= (uint64_t)digit << shift;
  cut->found = shift == 0 || tally[digit] <= 1 + cut->total / PRECISION;
}

static PetscErrorCode FindMedians(const Bisection *b) {
  bool allFound = false;
  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(b->cuts, b->numBoxes * b->dim));
  for (int shift = KEY_BITS - DIGIT_BITS; !allFound; shift -= DIGIT_BITS) {
    PetscCall(Tally(b, shift));
    allFound = true;
    for (int box = 0; box < b->numRanks; box++)
      for (int axis = 0; b->slot[box] >= 0 && axis < b->dim; axis++) {
        const int cut = b->slot[box] * b->dim + axis;
        TakeDigit(b->tallies + (size_t)cut * NUM_DIGITS, b->width[box], shift, &b->cuts[cut]);
        allFound &= b->cuts[cut].found;
      }
  }
  PetscFunctionReturn(0);
}

/* On a graded mesh the longest side says little, so each axis is judged by the points along its cut. Leaves the best
   axis of each box at the start of `tallies`. */
static PetscErrorCode ChooseAxes(const Bisection *b) {
  int *near = b->tallies + b->numBoxes;
  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(b->tallies, b->numBoxes * (1 + b->dim)));
  for (size_t i = 0; i < (size_t)b->count; i++)
    for (int axis = 0, slot = b->slot[b->box[i]]; slot >= 0 && axis < b->dim; axis++) {
      const int cut = slot * b->dim + axis;
      near[cut] += fabs(NumberOf(b->keys[i * b->dim + axis]) - NumberOf(b->cuts[cut].key)) < b->spacing[i];
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, near, b->numBoxes * b->dim, MPI_INT, MPI_SUM, b->comm));
  for (int slot = 0; slot < b->numBoxes; slot++)
    for (int axis = 1; axis < b->dim; axis++)
      if (near[slot * b->dim + axis] < near[slot * b->dim + b->tallies[slot]]) b->tallies[slot] = axis;
  PetscFunctionReturn(0);
}

static void Halve(const Bisection *b) {
  for (size_t i = 0; i < (size_t)b->count; i++) {
    const int slot = b->slot[b->box[i]], axis = slot < 0 ? 0 : b->tallies[slot];
    if (slot >= 0 && b->keys[i * b->dim + axis] >= b->cuts[slot * b->dim + axis].key)
      b->box[i] += b->width[b->box[i]] / 2;
  }
  for (int box = 0; box < b->numRanks; box++) {
    if (b->slot[box] < 0) continue;
    const int lower = b->width[box] / 2;
    b->width[box + lower] = b->width[box] - lower;
    b->width[box] = lower;
  }
}

static bool ListBoxes(Bisection *b) {
  b->numBoxes = 0;
  for (int box = 0; box < b->numRanks; box++) b->slot[box] = b->width[box] > 1 ? b->numBoxes++ : -1;
  return b->numBoxes > 0;
}

PetscErrorCode RdBisect(MPI_Comm comm, int dim, int count, const double *places, const double *spacing, int turn,
                        int *ranks) {
  Bisection b = {.comm = comm, .dim = dim, .count = count, .spacing = spacing, .box = ranks};
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &b.numRanks));
  const size_t mostCuts = (size_t)(b.numRanks / 2) * dim;
  PetscCall(
      PetscCalloc4(b.numRanks, &b.width, b.numRanks, &b.slot, mostCuts, &b.cuts, mostCuts * NUM_DIGITS, &b.tallies));
  PetscCall(PetscMalloc1((size_t)count * dim, &b.keys));
  PetscCall(PetscArrayzero(ranks, count));
  MakeKeys(&b, places, turn);
  for (b.width[0] = b.numRanks; ListBoxes(&b); Halve(&b)) {
    PetscCall(FindMedians(&b));
    PetscCall(ChooseAxes(&b));
  }
  PetscCall(PetscFree(b.keys));
  PetscCall(PetscFree4(b.width, b.slot, b.cuts, b.tallies));
  PetscFunctionReturn(0);
}
