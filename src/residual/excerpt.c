#include "residual/excerpt.h"

/* Numbers the cells that have a chosen and owned node, and gives the others -1. */
static void NumberCells(const RdLocalMesh *parent, const bool *chosen, int *cellNumber, RdLocalMesh *mesh) {
  const size_t corners = parent->dim + 1;
  for (size_t c = 0; c < (size_t)parent->numCells; c++) {
    const int *cell = parent->cells + c * corners;
    bool needed = false;
    for (size_t k = 0; k < corners; k++) needed |= chosen[cell[k]] & (cell[k] < parent->numOwned);
    cellNumber[c] = needed ? mesh->numCells++ : -1;
  }
  for (int f = 0; f < parent->numFaces; f++) mesh->numFaces += cellNumber[parent->faces[f].cell] >= 0;
}

/* The chosen nodes come first, in the parent's order. Returns how many they are. */
static int NumberNodes(const RdLocalMesh *parent, const bool *chosen, const int *cellNumber, int *number,
                       RdLocalMesh *mesh) {
  enum { UNUSED = -1, USED = -2 };
  const size_t corners = parent->dim + 1;
  for (int i = 0; i < parent->numNodes; i++) number[i] = UNUSED;
  for (size_t c = 0; c < (size_t)parent->numCells; c++)
    for (size_t k = 0; cellNumber[c] >= 0 && k < corners; k++) number[parent->cells[c * corners + k]] = USED;
  for (int i = 0; i < parent->numNodes; i++) {
    if (number[i] != USED || !chosen[i]) continue;
    number[i] = mesh->numNodes++;
    mesh->numOwned += i < parent->numOwned;
  }
  const int numChosen = mesh->numNodes;
  for (int i = 0; i < parent->numNodes; i++)
    if (number[i] == USED) number[i] = mesh->numNodes++;
  return numChosen;
}

static PetscErrorCode CopyCells(const RdLocalMesh *parent, const int *cellNumber, const int *number,
                                RdLocalMesh *mesh) {
  const size_t corners = parent->dim + 1;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->numCells * corners, &mesh->cells));
  PetscCall(PetscMalloc1(mesh->numFaces, &mesh->faces));
  if (parent->weights) PetscCall(PetscMalloc1(mesh->numCells, &mesh->weights));
  for (size_t c = 0; c < (size_t)parent->numCells; c++) {
    if (cellNumber[c] < 0) continue;
    for (size_t k = 0; k < corners; k++)
      mesh->cells[cellNumber[c] * corners + k] = number[parent->cells[c * corners + k]];
    if (parent->weights) mesh->weights[cellNumber[c]] = parent->weights[c];
  }
  for (int f = 0, count = 0; f < parent->numFaces; f++) {
    RdLocalFace face = parent->faces[f];
    face.cell = cellNumber[face.cell];
    if (face.cell >= 0) mesh->faces[count++] = face;
  }
  PetscFunctionReturn(0);
}

/* A held image gets its state already turned, and so no passage. */
static PetscErrorCode CopyNodes(const RdLocalMesh *parent, const int *number, int numChosen, RdExcerpt *excerpt) {
  RdLocalMesh *mesh = &excerpt->mesh;
  const size_t dim = parent->dim;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->numNodes, &excerpt->source));
  PetscCall(PetscMalloc1(mesh->numNodes * dim, &mesh->coords));
  if (parent->images) PetscCall(PetscMalloc1(mesh->numNodes + 1, &mesh->images));
  for (size_t i = 0; i < (size_t)parent->numNodes; i++) {
    if (number[i] < 0) continue;
    excerpt->source[number[i]] = (int)i;
    memcpy(mesh->coords + number[i] * dim, parent->coords + i * dim, sizeof(double) * dim);
    if (parent->images) mesh->images[number[i]] = parent->images[i];
    if (parent->images && number[i] >= numChosen) mesh->images[number[i]].passage = (RdPassage){0};
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode Connect(const RdLocalMesh *parent, int numChosen, RdExcerpt *excerpt) {
  RdLocalMesh *mesh = &excerpt->mesh;
  PetscLayout layout;
  PetscInt first, total;
  double *global;
  PetscFunctionBeginUser;
  PetscCall(PetscLayoutCreateFromSizes(mesh->comm, mesh->numOwned, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscLayoutGetRange(layout, &first, NULL));
  PetscCall(PetscLayoutGetSize(layout, &total));
  mesh->wholeNodes = (int)total;
  PetscCall(PetscMalloc1(mesh->numNodes, &mesh->globalNode));
  for (int i = 0; i < mesh->numNodes; i++) mesh->globalNode[i] = i < mesh->numOwned ? first + i : -1;
  if (parent->halo) {
    PetscCall(PetscCalloc1(parent->numNodes, &global));
    for (int i = 0; i < mesh->numOwned; i++) global[excerpt->source[i]] = (double)mesh->globalNode[i];
    PetscCall(RdLocalMeshUpdateGhosts(parent, 1, global));
    for (int i = mesh->numOwned; i < numChosen; i++) mesh->globalNode[i] = (PetscInt)global[excerpt->source[i]];
    PetscCall(PetscFree(global));
    PetscCall(PetscSFCreate(mesh->comm, &mesh->halo));
    PetscCall(PetscSFSetGraphLayout(mesh->halo, layout, numChosen - mesh->numOwned, NULL, PETSC_OWN_POINTER,
                                    mesh->globalNode + mesh->numOwned));
  }
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(0);
}

PetscErrorCode RdExcerptCreate(RdOperator *parent, Vec state, const bool *chosen, RdExcerpt *excerpt) {
  const RdLocalMesh *from = parent->mesh;
  const size_t size = parent->numVariables;
  RdLocalMesh *mesh = &excerpt->mesh;
  RdKernelInput input;
  int *number, *cellNumber;
  PetscFunctionBeginUser;
  *excerpt =
      (RdExcerpt){.mesh = {.comm = from->comm, .dim = from->dim, .numPatches = from->numPatches, .seams = from->seams}};
  PetscCall(PetscMalloc2(from->numNodes, &number, from->numCells, &cellNumber));
  NumberCells(from, chosen, cellNumber, mesh);
  const int numChosen = NumberNodes(from, chosen, cellNumber, number, mesh);
  PetscCall(CopyCells(from, cellNumber, number, mesh));
  PetscCall(CopyNodes(from, number, numChosen, excerpt));
  PetscCall(PetscFree2(number, cellNumber));
  PetscCall(Connect(from, numChosen, excerpt));
  PetscCall(RdOperatorCreateWithin(parent, mesh, excerpt->source, &excerpt->op));
  PetscCall(RdOperatorInput(parent, state, &input));
  for (size_t i = numChosen; i < (size_t)mesh->numNodes; i++)
    memcpy(excerpt->op.ghostedState + i * size, input.state + excerpt->source[i] * size, sizeof(double) * size);
  PetscFunctionReturn(0);
}

PetscErrorCode RdExcerptDestroy(RdExcerpt *excerpt) {
  PetscFunctionBeginUser;
  PetscCall(RdOperatorDestroy(&excerpt->op));
  PetscCall(RdLocalMeshDestroy(&excerpt->mesh));
  PetscCall(PetscFree(excerpt->source));
  PetscFunctionReturn(0);
}

static PetscErrorCode Copy(const RdExcerpt *excerpt, bool takes, Vec from, Vec to) {
  const size_t size = excerpt->op.numVariables;
  const double *in;
  double *out;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(from, &in));
  PetscCall(VecGetArray(to, &out));
  for (size_t i = 0; i < (size_t)excerpt->mesh.numOwned; i++) {
    const size_t source = excerpt->source[i];
    memcpy(out + (takes ? i : source) * size, in + (takes ? source : i) * size, sizeof(double) * size);
  }
  PetscCall(VecRestoreArray(to, &out));
  PetscCall(VecRestoreArrayRead(from, &in));
  PetscFunctionReturn(0);
}

PetscErrorCode RdExcerptTake(const RdExcerpt *excerpt, Vec parent, Vec own) { return Copy(excerpt, true, parent, own); }

PetscErrorCode RdExcerptGive(const RdExcerpt *excerpt, Vec own, Vec parent) {
  return Copy(excerpt, false, own, parent);
}
