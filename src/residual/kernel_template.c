/* The loops over blocks of elements. The build compiles this file once for each equation (RD_EQUATION), dimension
   (RD_DIM) and instruction set (RD_WIDTH), into the table RD_KERNEL_SYMBOL. */
#include RD_EQUATION

#include "residual/kernel.h"
#include "residual/transpose.h"
#if HAS_WAVES
#include "schemes/boundary.h"
#include "schemes/distribute.h"
#include "schemes/rates.h"
#else
#include "schemes/without_waves.h"
#endif

enum { BLOCK_SIZE = NUM_VARIABLES * NUM_VARIABLES };

/* Relative difference steps. Truncation and rounding balance near these, given the schemes' rounded corners. */
static const double forwardStep = 2e-8, centralStep = 5e-7;
/* A step of a smaller relative size is taken as it is, since the way by primitive variables would lose its digits. */
static const double linearSize = 1e-6;

/* One block of cells or of faces, ready to evaluate. */
typedef struct {
  Simplex simplex;
  Face face;
  Node nodes[NUM_NODES];
  const int *index; /* [node][lane] */
  int numLanes;     /* those that are not padding */
} Block;

INLINE void LoadSimplex(const Real geometry[], Simplex *simplex) {
  EACH_AXIS(d) simplex->normal[0][d] = ZERO;
  EACH_AXIS(i)
    EACH_AXIS(d) simplex->normal[0][d] -= simplex->normal[1 + i][d] = geometry[i * DIM + d];
  simplex->volume = geometry[(size_t)DIM * DIM];
  simplex->ring = (const Ring *)(geometry + (size_t)DIM * DIM + 1);
  CompleteSimplex(simplex);
}

/* `size` is the number of nodes of an item, and tells cells from faces at compile time. */
INLINE void LoadBlock(const RdKernelInput *input, const RdBlocks *blocks, int size, int first, Block *block) {
  const size_t plane = DIM * DIM + 1, ring = DIM == 2 && input->physics->axisymmetric ? sizeof(Ring) / sizeof(Real) : 0;
  if (size == NUM_NODES)
    LoadSimplex((const Real *)(blocks->geometry + first * (plane + ring)), &block->simplex);
  else
    block->face = ((const Face *)blocks->geometry)[first / WIDTH];
  block->index = blocks->nodes + (size_t)first * size;
  block->numLanes = blocks->count - first < WIDTH ? blocks->count - first : WIDTH;
  UNROLLED(i, 0, size) {
    Real stored[NUM_VARIABLES];
    Gather(input->state, block->index + (size_t)i * WIDTH, NUM_VARIABLES, stored);
    Gather(input->fields, block->index + (size_t)i * WIDTH, NUM_FIELDS, block->nodes[i].field);
    TakeStored(input->physics, stored, &block->nodes[i]);
  }
}

INLINE void Evaluate(const RdKernelInput *input, const RdBlocks *blocks, int size, const Block *block,
                     NodeVectors phi) {
  if (size == NUM_NODES)
    DistributionOf(input->scheme)(input->physics, input->scheme, &block->simplex, block->nodes, phi);
  else
    BoundaryResidual(input->physics, input->scheme, blocks->kind, &block->face, block->nodes, phi);
#if defined(HAS_RINGS) && !defined(HAS_DIFFUSION) /* a viscous law does this before it adds the stress */
  if (size == NUM_NODES && input->physics->axisymmetric) WeighRadialMomentum(&block->simplex, phi);
#endif
}

INLINE void AddToNode(const Block *block, int i, const Real values[], int count, double *array) {
  double discarded[NUM_VARIABLES] = {0};
  void *targets[WIDTH];
  EACH_LANE(l) targets[l] = l < block->numLanes ? array + (size_t)block->index[i * WIDTH + l] * count : discarded;
  ScatterAdd(values, count, targets);
}

INLINE void AddResiduals(const RdKernelInput *input, const RdBlocks *blocks, int size, double *residual) {
  for (int first = 0; first < blocks->count; first += WIDTH) {
    Block block;
    NodeVectors phi;
    LoadBlock(input, blocks, size, first, &block);
    Evaluate(input, blocks, size, &block, phi);
    for (int i = 0; i < size; i++) AddToNode(&block, i, phi[i], NUM_VARIABLES, residual);
  }
}

static void Residual(const RdKernelInput *input, const RdBlocks *blocks, double *residual) {
  if (blocks->faces)
    AddResiduals(input, blocks, DIM, residual);
  else
    AddResiduals(input, blocks, NUM_NODES, residual);
}

/* The derivatives of every node's residual with respect to node j, as column-major blocks. */
INLINE void DifferenceNode(const RdKernelInput *input, const RdBlocks *blocks, int size, bool central, Block *block,
                           int j, NodeVectors base, Real derivatives[NUM_NODES][BLOCK_SIZE]) {
  const Node saved = block->nodes[j];
  Node *node = &block->nodes[j];
  for (int v = 0; v < NUM_VARIABLES; v++) {
    const Real step = (central ? centralStep : forwardStep) * VariableSize(input->physics, &saved, v);
    NodeVectors ahead;
    if (central) {
      node->q[v] = saved.q[v] - step;
      CompleteNode(input->physics, node);
      Evaluate(input, blocks, size, block, base);
    }
    const Real inverse = 1 / ((saved.q[v] + step) - node->q[v]);
    node->q[v] = saved.q[v] + step;
    CompleteNode(input->physics, node);
    Evaluate(input, blocks, size, block, ahead);
    node->q[v] = saved.q[v];
    UNROLLED(i, 0, size)
      EACH_VARIABLE(m) derivatives[i][v * NUM_VARIABLES + m] = (ahead[i][m] - base[i][m]) * inverse;
  }
  *node = saved;
}

INLINE bool TouchesRows(const RdBlocks *blocks, int size, int first, const bool *rows) {
  bool touches = false;
  for (int e = 0; e < size * WIDTH; e++) touches |= rows[blocks->nodes[(size_t)first * size + e]];
  return touches;
}

/* Where each lane's derivatives of node i by node j are summed. They are fetched while those are being found. */
INLINE void FindEntries(const RdJacobianTarget *target, bool single, const int *slots, int size, const Block *block,
                        int i, int j, void *discarded, void *entries[WIDTH]) {
  enum { CACHE_LINE = 64 };
  const size_t bytes = BLOCK_SIZE * (single ? sizeof(float) : sizeof(double));
  char *owned = single ? (char *)target->singles : (char *)target->owned;
  EACH_LANE(l) {
    const bool wanted = l < block->numLanes && (!target->rows || target->rows[block->index[i * WIDTH + l]]);
    const int slot = wanted ? slots[(l * size + i) * size + j] : -1;
    entries[l] = slot >= 0              ? owned + slot * bytes
                 : single || slot == -1 ? discarded
                                        : target->ghost + (size_t)(-2 - slot) * BLOCK_SIZE;
    UNROLLED(line, 0, (int)((bytes + CACHE_LINE - 1) / CACHE_LINE))
      __builtin_prefetch((char *)entries[l] + (size_t)line * CACHE_LINE, 1);
    __builtin_prefetch((char *)entries[l] + bytes - 1, 1);
  }
}

/* Within an element each unknown is a colour of its own, and no two elements disturb each other. */
INLINE void AddJacobians(const RdKernelInput *input, const RdBlocks *blocks, int size, const RdJacobianTarget *target) {
  double discarded[BLOCK_SIZE] = {0};
  for (int first = 0; first < blocks->count; first += WIDTH) {
    Block block;
    NodeVectors base;
    if (target->rows && !TouchesRows(blocks, size, first, target->rows)) continue;
    LoadBlock(input, blocks, size, first, &block);
    Evaluate(input, blocks, size, &block, base);
    for (int j = 0; j < size; j++) {
      Real derivatives[NUM_NODES][BLOCK_SIZE];
      void *entries[NUM_NODES][WIDTH];
      const int *slots = blocks->slots + (size_t)first * size * size;
      for (int i = 0; i < size; i++)
        if (target->singles)
          FindEntries(target, true, slots, size, &block, i, j, discarded, entries[i]);
        else
          FindEntries(target, false, slots, size, &block, i, j, discarded, entries[i]);
      DifferenceNode(input, blocks, size, target->central, &block, j, base, derivatives);
      for (int i = 0; i < size; i++)
        if (target->singles)
          ScatterAddSingles(derivatives[i], BLOCK_SIZE, entries[i]);
        else
          ScatterAdd(derivatives[i], BLOCK_SIZE, entries[i]);
    }
  }
}

static void Jacobian(const RdKernelInput *input, const RdBlocks *blocks, const RdJacobianTarget *target) {
  if (blocks->faces)
    AddJacobians(input, blocks, DIM, target);
  else
    AddJacobians(input, blocks, NUM_NODES, target);
}

INLINE void AddRates(const RdKernelInput *input, const RdBlocks *cells, bool stable, double *sums) {
  for (int first = 0; first < cells->count; first += WIDTH) {
    Block block;
    Element e;
    Real rates[NUM_NODES];
    LoadBlock(input, cells, NUM_NODES, first, &block);
    ElementStart(input->physics, input->scheme, &block.simplex, block.nodes, &e);
    ElementRates(&e, stable, rates);
    EACH_NODE(i) AddToNode(&block, i, &rates[i], 1, sums);
  }
}

static void Rates(const RdKernelInput *input, const RdBlocks *cells, double *rates) {
  AddRates(input, cells, true, rates);
}

static void Paces(const RdKernelInput *input, const RdBlocks *cells, double *paces) {
  AddRates(input, cells, false, paces);
}

/* Consecutive nodes from `first` on, with the last one repeated past the end. */
INLINE void LoadRun(const double *array, int first, int count, Real values[NUM_VARIABLES]) {
  int index[WIDTH];
  EACH_LANE(l) index[l] = first + l < count ? first + l : count - 1;
  Gather(array, index, NUM_VARIABLES, values);
}

INLINE void LoadNodes(const RdPhysics *physics, const double *state, int first, int count, Real stored[NUM_VARIABLES],
                      Node *node) {
  *node = (Node){0};
  LoadRun(state, first, count, stored);
  TakeStored(physics, stored, node);
}

INLINE void StoreRun(const Real values[], int numValues, int first, int count, double *array) {
  EACH_LANE(l)
    if (first + l < count)
      UNROLLED(m, 0, numValues) {
        array[(size_t)(first + l) * numValues + m] = LANE(values[m], l);
      }
}

static void Inertia(const RdKernelInput *input, int count, const double *rates, double *blocks) {
  for (int first = 0; first < count; first += WIDTH) {
    Node node;
    Real rate, block[BLOCK_SIZE], stored[NUM_VARIABLES];
    EACH_LANE(l) LANE(rate, l) = rates[first + l < count ? first + l : count - 1];
    LoadNodes(input->physics, input->state, first, count, stored, &node);
    NodeInertia(input->physics, input->scheme, &node, rate, block);
    StoreRun(block, BLOCK_SIZE, first, count, blocks);
  }
}

/* The step is taken in primitive variables, where a bounded relative change keeps density and pressure positive. */
static void Update(const RdPhysics *physics, int count, const double *step, double limit, double *state,
                   double *sizes) {
  for (int first = 0; first < count; first += WIDTH) {
    Node node;
    Real dq[NUM_VARIABLES], primitive[NUM_VARIABLES], change[NUM_VARIABLES], stored[NUM_VARIABLES];
    LoadNodes(physics, state, first, count, stored, &node);
    LoadRun(step, first, count, dq);
    ToPrimitive(&node, primitive);
    const Real size = PrimitiveChange(physics, &node, dq, change), damping = limit / Max(size, Splat(limit));
    EACH_VARIABLE(v) primitive[v] -= damping * change[v];
    FromPrimitive(physics, primitive, node.q);
    EACH_VARIABLE(v)
      stored[v] = HAS_WAVES && physics->datum[v] == 0
                      ? node.q[v]
                      : IfPositive(linearSize - size, stored[v] - dq[v], node.q[v] - physics->datum[v]);
    StoreRun(stored, NUM_VARIABLES, first, count, state);
    StoreRun(&size, 1, first, count, sizes);
  }
}

static void Distance(const RdPhysics *physics, int count, const double *state, const double *other, double *distances) {
  for (int first = 0; first < count; first += WIDTH) {
    Node node;
    Real dq[NUM_VARIABLES], change[NUM_VARIABLES], stored[NUM_VARIABLES];
    LoadNodes(physics, state, first, count, stored, &node);
    LoadRun(other, first, count, dq);
    EACH_VARIABLE(v) dq[v] -= stored[v];
    Real distance = PrimitiveChange(physics, &node, dq, change);
    EACH_VARIABLE(v) distance = Max(distance, Abs(dq[v]) / VariableSize(physics, &node, v));
    StoreRun(&distance, 1, first, count, distances);
  }
}

static void StateToPrimitive(const RdPhysics *physics, int count, const double *state, double *primitives) {
  for (int first = 0; first < count; first += WIDTH) {
    Node node;
    Real primitive[NUM_VARIABLES], stored[NUM_VARIABLES];
    LoadNodes(physics, state, first, count, stored, &node);
    ToPrimitive(&node, primitive);
    StoreRun(primitive, NUM_VARIABLES, first, count, primitives);
  }
}

static void StateFromPrimitive(const RdPhysics *physics, int count, const double *primitives, double *state) {
  for (int first = 0; first < count; first += WIDTH) {
    Real primitive[NUM_VARIABLES], q[NUM_VARIABLES];
    LoadRun(primitives, first, count, primitive);
    FromPrimitive(physics, primitive, q);
    EACH_VARIABLE(v) q[v] -= physics->datum[v];
    StoreRun(q, NUM_VARIABLES, first, count, state);
  }
}

const RdKernel RD_KERNEL_SYMBOL = {.dim = DIM,
                                   .width = WIDTH,
                                   .numVariables = NUM_VARIABLES,
                                   .numFields = NUM_FIELDS,
                                   .residual = Residual,
                                   .jacobian = Jacobian,
                                   .rates = Rates,
                                   .paces = Paces,
                                   .inertia = Inertia,
                                   .update = Update,
                                   .distance = Distance,
                                   .toPrimitive = StateToPrimitive,
                                   .fromPrimitive = StateFromPrimitive};
