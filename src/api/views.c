/* The queries that give arrays over the mesh: its connectivity, the solution, the fields and the walls. */
#include "api/case.h"

#include "analysis/wall_shape.h"
#include "case/boundaries.h"
#include "case/given.h"

PetscErrorCode RdCaseForgetViews(RdCase rd) {
  RdViews *views = &rd->views;
  PetscFunctionBeginUser;
  PetscCall(PetscFree(views->summary));
  PetscCall(PetscFree(views->primitive));
  PetscCall(PetscFree(views->own.storage));
  PetscCall(PetscFree(views->spread));
  PetscCall(PetscFree(views->fields));
  PetscCall(PetscFree(views->blocks));
  PetscCall(PetscFree(views->faceNodes));
  PetscCall(PetscFree(views->wallMarkers));
  PetscCall(PetscFree(views->wallFields));
  PetscCall(PetscFree(views->wallValues));
  RdWallOrderDestroy(&views->wallOrder);
  *views = (RdViews){0};
  PetscFunctionReturn(0);
}

/* All these arrays are over the whole mesh. */
static PetscErrorCode RequireSetUp(RdCase rd) {
  PetscFunctionBeginUser;
  RD_REFUSE_UNLESS(rd, rd->job.solution, "the case is not set up; call RdCaseRun, RdCaseSetUp or RdCaseSolve first");
  PetscCall(RdDomainMakeWhole(&rd->job.solution->domain));
  PetscFunctionReturn(0);
}

static int GivenDimension(const RdSolution *s) { return s->domain.slab.span > 0 ? 3 : s->domain.part.dim; }

static PetscErrorCode GetSolution(RdCase rd, RdNodalSolution *solution) {
  PetscFunctionBeginUser;
  PetscCall(RequireSetUp(rd));
  const RdSolution *s = rd->job.solution;
  const RdMeshData *whole = RdDomainGiven(&s->domain);
  if (!rd->views.hasPrimitive) PetscCall(RdSolutionGatherPrimitive(s, &rd->views.primitive));
  rd->views.hasPrimitive = true;
  *solution = (RdNodalSolution){GivenDimension(s), whole->numNodes,
                                RdDomainStateComponents(&s->domain, s->settings.equation).atNode, whole->coords,
                                rd->views.primitive};
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseGetSolution(RdCase rd, RdNodalSolution *solution) {
  return RD_IN_SCOPE(rd, GetSolution(rd, solution));
}

static PetscErrorCode MakeMesh(const RdMeshData *whole, RdViews *views) {
  static const RdElementShape simplices[] = {RD_SHAPE_POINT, RD_SHAPE_LINE, RD_SHAPE_TRIANGLE, RD_SHAPE_TETRAHEDRON};
  const size_t dim = whole->dim;
  size_t numMarked = 0;
  PetscFunctionBeginUser;
  for (int face = 0; face < whole->numFaces; face++) numMarked += whole->patches[whole->facePatch[face]].numMarkers;
  PetscCall(PetscMalloc1(numMarked * dim, &views->faceNodes));
  PetscCall(PetscMalloc1(1 + whole->numMarkers, &views->blocks));
  views->blocks[0] = (RdElementBlock){simplices[dim], whole->numCells, whole->cells, NULL};
  int *next = views->faceNodes;
  for (int m = 0; m < whole->numMarkers; m++) {
    RdElementBlock *block = &views->blocks[1 + m];
    *block = (RdElementBlock){simplices[dim - 1], 0, next, whole->markers[m].name};
    for (int face = 0; face < whole->numFaces; face++) {
      if (!RdPatchHasMarker(&whole->patches[whole->facePatch[face]], m)) continue;
      PetscCall(PetscArraycpy(next, whole->faces + face * dim, dim));
      next += dim;
      block->count++;
    }
  }
  views->mesh = (RdMeshArrays){whole->dim, whole->numNodes, 1 + whole->numMarkers, whole->coords, views->blocks};
  PetscFunctionReturn(0);
}

static PetscErrorCode GetMesh(RdCase rd, RdMeshArrays *mesh) {
  PetscFunctionBeginUser;
  PetscCall(RequireSetUp(rd));
  const RdSolution *s = rd->job.solution;
  if (s->root && !rd->views.blocks) PetscCall(MakeMesh(RdDomainGiven(&s->domain), &rd->views));
  *mesh = rd->views.mesh;
  mesh->dim = GivenDimension(s);
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseGetMesh(RdCase rd, RdMeshArrays *mesh) { return RD_IN_SCOPE(rd, GetMesh(rd, mesh)); }

static RdNodalField Show(const RdField *field) {
  return (RdNodalField){field->name, field->numComponents, field->values};
}

static PetscErrorCode EnsureFields(RdCase rd) {
  RdViews *views = &rd->views;
  const RdFieldList *extra = &rd->job.fields;
  PetscFunctionBeginUser;
  PetscCall(RequireSetUp(rd));
  if (views->hasFields) PetscFunctionReturn(0);
  PetscCall(RdSolutionGatherFields(rd->job.solution, &views->own));
  views->hasFields = true;
  if (!rd->job.solution->root) PetscFunctionReturn(0);
  RdField *fields;
  views->numFields = views->own.count + extra->count;
  PetscCall(PetscMalloc1(views->numFields, &fields));
  PetscCall(PetscMalloc1(views->numFields, &views->fields));
  for (int i = 0; i < views->numFields; i++)
    fields[i] = i < views->own.count ? views->own.fields[i] : extra->fields[i - views->own.count];
  PetscCall(RdDomainSpreadFields(&rd->job.solution->domain, views->numFields, fields, &views->spread));
  for (int i = 0; i < views->numFields; i++) views->fields[i] = Show(&fields[i]);
  PetscCall(PetscFree(fields));
  PetscFunctionReturn(0);
}

static PetscErrorCode GetFields(RdCase rd, int *numFields, const RdNodalField **fields) {
  PetscFunctionBeginUser;
  PetscCall(EnsureFields(rd));
  *numFields = rd->views.numFields;
  *fields = rd->views.fields;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseGetFields(RdCase rd, int *numFields, const RdNodalField **fields) {
  return RD_IN_SCOPE(rd, GetFields(rd, numFields, fields));
}

/* Copies the wall's rows of a nodal array to *room, which it advances, and gives the copy. */
static const double *TakeRows(const RdWallOrder *order, size_t width, const double *values, double **room) {
  double *rows = *room;
  for (size_t row = 0; row < (size_t)order->numNodes; row++)
    memcpy(rows + row * width, values + order->nodes[row] * width, width * sizeof *rows);
  *room += order->numNodes * width;
  return rows;
}

static PetscErrorCode MakeWall(const RdJob *job, RdViews *views) {
  const RdMeshData *whole = RdDomainGiven(&job->solution->domain);
  const RdWallOrder *order = &views->wallOrder;
  const int numFields = views->numFields + job->wallFields.count;
  size_t width = whole->dim + 1; /* the normal and the area */
  double *normals, *areas;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(order->numNodes, &views->wallMarkers));
  for (int run = 0; run < order->numRuns; run++)
    for (int row = order->runStart[run]; row < order->runStart[run + 1]; row++)
      views->wallMarkers[row] = order->runMarker[run] < 0 ? "" : whole->markers[order->runMarker[run]].name;
  PetscCall(PetscMalloc1(numFields, &views->wallFields));
  for (int i = 0; i < numFields; i++) {
    views->wallFields[i] =
        i < views->numFields ? views->fields[i] : Show(&job->wallFields.fields[i - views->numFields]);
    width += views->wallFields[i].numComponents;
  }
  PetscCall(PetscMalloc1(order->numNodes * width + 1, &views->wallValues));
  double *room = views->wallValues;
  for (RdNodalField *field = views->wallFields; field < views->wallFields + numFields; field++)
    field->values = TakeRows(order, field->numComponents, field->values, &room);
  views->wall = (RdWall){order->numNodes, numFields, order->nodes, views->wallMarkers, .fields = views->wallFields};
  PetscCall(PetscMalloc2((size_t)whole->numNodes * whole->dim, &normals, whole->numNodes, &areas));
  RdWallNormals(whole, job->solution->domain.givenKinds, normals, areas);
  views->wall.normals = TakeRows(order, whole->dim, normals, &room);
  views->wall.areas = TakeRows(order, 1, areas, &room);
  PetscCall(PetscFree2(normals, areas));
  PetscFunctionReturn(0);
}

static PetscErrorCode GetWall(RdCase rd, RdWall *wall) {
  RdViews *views = &rd->views;
  PetscFunctionBeginUser;
  PetscCall(EnsureFields(rd));
  if (!views->hasWall) {
    PetscCall(RdSolutionOrderWalls(rd->job.solution, RdDomainGiven(&rd->job.solution->domain), &views->wallOrder));
    if (rd->job.solution->root) PetscCall(MakeWall(&rd->job, views));
    views->hasWall = true;
  }
  *wall = views->wall;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseGetWall(RdCase rd, RdWall *wall) { return RD_IN_SCOPE(rd, GetWall(rd, wall)); }
