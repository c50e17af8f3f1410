/* Incomplete factors are most stable, and carry a wave farthest, if the front of eliminated rows lies across the flow.
 */
#include "solver/multigrid/sweep_order.h"

#include <float.h>

#include "mesh/lines.h"

typedef struct {
  uint32_t key;
  int line;
} Entry;

/* Unsigned integers in the order of the numbers. */
static uint32_t SortKey(float value) {
  const uint32_t sign = 1U << 31;
  uint32_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits & sign ? ~bits : bits | sign;
}

/* By radix, which keeps the order of ties and is several times faster than comparing. */
static void Sort(int count, Entry *entries, Entry *spare) {
  enum { BITS = 8, DIGITS = 1 << BITS };
  for (int shift = 0; shift < 32; shift += BITS) {
    const Entry *from = shift / BITS % 2 ? spare : entries;
    Entry *to = shift / BITS % 2 ? entries : spare;
    int next[DIGITS + 1] = {0};
    for (int i = 0; i < count; i++) next[(from[i].key >> shift) % DIGITS + 1]++;
    for (int digit = 0; digit < DIGITS; digit++) next[digit + 1] += next[digit];
    for (int i = 0; i < count; i++) to[next[(from[i].key >> shift) % DIGITS]++] = from[i];
  }
}

/* The pattern of the rows and of the overlap, in one piece. */
static PetscErrorCode JoinPatterns(const RdLevel *level, RdGraph *graph) {
  const PetscInt *start = level->matrix.rows.start, numOwn = start[level->numRows];
  const PetscInt numMore = level->overlap.start[level->numGhosts];
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(graph->numRows + 1, &graph->start));
  PetscCall(PetscMalloc1(numOwn + numMore, &graph->columns));
  PetscCall(PetscArraycpy(graph->start, start, level->numRows));
  for (int g = 0; g <= level->numGhosts; g++) graph->start[level->numRows + g] = numOwn + level->overlap.start[g];
  PetscCall(PetscArraycpy(graph->columns, level->matrix.rows.columns, numOwn));
  PetscCall(PetscArraycpy(graph->columns + numOwn, level->overlap.columns, numMore));
  PetscFunctionReturn(0);
}

/* A line counts where its thinnest cell is. Single precision suffices near the middle of the rows, and no further. */
static void MeasureLines(const RdLines *lines, const RdLevelShape *shape, double *along, Entry *entries) {
  double mean = 0;
  for (int line = 0; line < lines->count; line++) {
    size_t last = lines->first[line];
    while (lines->next[last] >= 0) last = lines->next[last];
    along[line] = 0;
    for (int d = 0; d < shape->dim; d++) along[line] += shape->direction[d] * shape->coords[last * shape->dim + d];
    mean += along[line] / lines->count;
  }
  double farthest = DBL_MIN;
  for (int line = 0; line < lines->count; line++) farthest = PetscMax(farthest, fabs(along[line] -= mean));
  for (int line = 0; line < lines->count; line++)
    entries[line] = (Entry){SortKey((float)(along[line] / farthest)), line};
}

static PetscErrorCode OrderDownstream(RdLevel *level, const RdLevelShape *shape) {
  RdGraph graph = {level->numRows + level->numGhosts, level->matrix.rows.start, level->matrix.rows.columns};
  RdLines lines;
  Entry *entries, *spare;
  double *along;
  PetscFunctionBeginUser;
  if (level->numGhosts) PetscCall(JoinPatterns(level, &graph));
  PetscCall(RdLinesCreate(&graph, shape->dim, shape->coords, &lines));
  if (level->numGhosts) PetscCall(RdGraphDestroy(&graph));
  PetscCall(PetscMalloc3(lines.count, &along, lines.count, &entries, lines.count, &spare));
  MeasureLines(&lines, shape, along, entries);
  Sort(lines.count, entries, spare);
  /* Filled from the back, so that each line runs away from its wall. */
  for (int k = lines.count - 1, place = level->numRows + level->numGhosts; k >= 0; k--)
    for (int row = lines.first[entries[k].line]; row >= 0; row = lines.next[row]) level->order[--place] = row;
  PetscCall(PetscFree3(along, entries, spare));
  PetscCall(RdLinesDestroy(&lines));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLevelOrder(RdLevel *level, const RdLevelShape *shape) {
  const int count = level->numRows + level->numGhosts;
  PetscFunctionBeginUser;
  for (int row = 0; row < count; row++) level->order[row] = row;
  if (count && (shape->direction[0] != 0 || shape->direction[1] != 0 || shape->direction[2] != 0))
    PetscCall(OrderDownstream(level, shape));
  for (int k = 0; k < count; k++) level->place[level->order[k]] = k;
  PetscFunctionReturn(0);
}
