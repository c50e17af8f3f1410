/* A mesh as its file has it: what each reader fills, and RdRawFinish turns into a checked description. */
#pragma once

#include "mesh/description.h"

#include <stddef.h>

enum { RD_MAX_NODES = 50000000, RD_MAX_ELEMENTS = 250000000, RD_MAX_GROUPS = 4096 };
#define RD_MAX_MESH_BYTES ((size_t)16 << 30)
#define RD_MAX_COORDINATE 1e30

typedef struct {
  RdShape shape;
  int group; /* index into RdRawMesh.groups, or -1; an element is repeated for each further group */
  int line;  /* in the file, or 0 */
  int first; /* index into RdRawMesh.corners */
} RdRawElement;

typedef struct {
  int dim;
  RdMarker marker;
  bool isCut; /* see RdRawWeld */
} RdRawGroup;

typedef struct {
  const char *path;
  RdError *error;
  const char *markerRemedy; /* how this format puts a face in a marker */
  int declaredDim;          /* the dimension that the file states for its cells, or 0 */
  bool secondOrder;         /* the reader dropped nodes that are not corners */
  bool nodeSets;            /* groups of points mark the faces between them */
  bool isPortion; /* of a coarse mesh: the last group takes all unmarked faces, and a collapsed cell keeps its shape */
  int numNodes, numElements, numCorners, numGroups, lastGroup;
  size_t nodeCapacity, elementCapacity, cornerCapacity, groupCapacity;
  double (*coords)[3];
  RdRawElement *elements;
  int *corners;
  RdRawGroup *groups;
  char *notes;
} RdRawMesh;

/* Fails with "path:line: message", or "path: message" for line 0. */
#define RdRawFail(...) (RdRawSetError(__VA_ARGS__), false)
#define RdRawOutOfMemory(raw) RdRawFail(raw, 0, "not enough memory for this mesh")
void RdRawSetError(const RdRawMesh *raw, int line, const char *format, ...) __attribute__((format(printf, 3, 4)));

bool RdRawNote(RdRawMesh *raw, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Makes room for `count` items in the malloc'd array whose address is `array`. */
bool RdRawReserve(const RdRawMesh *raw, void *array, size_t *capacity, size_t count, size_t itemSize);

bool RdRawCheckCoordinate(const RdRawMesh *raw, int line, double x);
bool RdRawAddNode(RdRawMesh *raw, int line, const double x[3]);

/* Corners count from 0. RdRawFinish checks them, since elements may come before their nodes. */
bool RdRawAddElement(RdRawMesh *raw, int line, RdShape shape, int group, const int *corners);

/* Finds or adds the group. */
bool RdRawGetGroup(RdRawMesh *raw, int dim, int number, int *group);

/* Trims the name; an empty one leaves the number as the name. */
bool RdRawNameGroup(RdRawMesh *raw, int line, int group, const char *name, size_t length);

/* Finds or adds the group of that name, for formats whose markers have no numbers. */
bool RdRawGetNamedGroup(RdRawMesh *raw, int line, int dim, const char *name, size_t length, int *group);

/* Frees the coordinates, and the elements of dimension `dim`. */
bool RdRawKeepSides(RdRawMesh *raw, int dim);

/* Splits, orients and checks the cells, and finds the boundary. It uses `raw` up. On failure `mesh` is zeroed. */
bool RdRawFinish(RdRawMesh *raw, RdMeshData *mesh);

void RdRawDestroy(RdRawMesh *raw);
