/* A checked simplex mesh in flat arrays: what every reader gives. mesh/share.h spreads one over the ranks. */
#pragma once

#include "base/error.h"
#include "mesh/seams.h"
#include "mesh/shapes.h"

enum { RD_NAME_LENGTH = 256, RD_CONDITION_LENGTH = 24, RD_MAX_PATCH_MARKERS = 8 };

/* A boundary as the file names it: a physical group, side set or marker. */
typedef struct {
  char name[RD_NAME_LENGTH]; /* the number in decimal where the file gives no name */
  int number;                /* the file's number; counted from 1 where the format has none */
  /* What the file's type for it means, as the name of an option without -rd_: "wall". Empty if it has none. */
  char condition[RD_CONDITION_LENGTH];
} RdMarker;

/* The boundary faces that belong to the same markers. Most patches have one marker. */
typedef struct {
  int numMarkers;
  int markers[RD_MAX_PATCH_MARKERS]; /* indices into RdMeshData.markers */
} RdPatch;

/* A quadrilateral, pyramid, prism or hexahedron of the file. It is solved as the mean of its cuts (mesh/cuts.h). */
typedef struct {
  RdShape shape;
  int first, count;          /* its simplices in RdMeshData.cells */
  int nodes[RD_MAX_CORNERS]; /* with positive volume; some are the same where an edge has collapsed */
  int fixedSides; /* if RdMeshData.sidesAreSettled, a bit for each side that carries one diagonal (mesh/cuts.h) */
} RdComposite;

/* A marked side of a simplex that has another across it. It counts only if its marker is a wall. */
typedef struct {
  int nodes[3];
  int marker; /* index into RdMeshData.innerMarkers */
} RdInnerFace;

/* Every array comes from malloc. */
typedef struct {
  int dim; /* 1, 2 or 3 */
  int numNodes, numCells, numFaces, numMarkers, numPatches;
  double *coords; /* [numNodes][dim]; every node is in a cell */
  int *cells;     /* [numCells][dim + 1], with positive volume */
  int *faces;     /* [numFaces][dim], each boundary face once: the domain lies to the left of an edge, and a triangle
                     is anticlockwise seen from outside */
  int *faceCell;  /* [numFaces], the cell that has the face */
  int *facePatch; /* [numFaces] */
  RdMarker *markers;
  RdPatch *patches;
  char *notes; /* lines for the user on what was changed while reading, or NULL */
  int numComposites;
  RdComposite *composites; /* in the order of their simplices */
  int numInnerFaces, numInnerMarkers;
  RdInnerFace *innerFaces;
  RdMarker *innerMarkers;
  RdSeams seams;        /* set by case/fit.h, and inherited by the meshes that are made from this one */
  bool sidesAreSettled; /* each composite cell can be cut without a look at its neighbours */
  bool hasInterface;    /* this is a portion of a mesh, and its last patch is where it meets the rest */
} RdMeshData;

/* What is asked of a mesh that is made from a geometry. Only airfoil coordinates heed more than the scale. */
typedef struct {
  double scale;    /* multiplies the element sizes */
  double reynolds; /* on the chord, for wall layers and a wake; 0 for inviscid flow */
  bool turbulent;
} RdMeshWishes;

/* Frees the arrays and zeroes the description; harmless on a zeroed one. */
void RdMeshDataDestroy(RdMeshData *mesh);
