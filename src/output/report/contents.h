/* What the report is drawn from. */
#pragma once

#include <rdsnes.h>

#include "base/text/json.h"
#include "mesh/description.h"
#include "output/report/duct.h"
#include "output/report/wall_layer.h"

/* Everything is borrowed, and all but the summary may be NULL or zero. */
typedef struct {
  const char *title;     /* the case or mesh name */
  const RdJson *summary; /* as in summary.json; studies, polars, spectra and the like are drawn where it has them */
  int numSteps;
  const RdStep *history;
  const RdMeshData *mesh; /* the whole mesh, or its rim in 3D, or its sketch in 2D */
  const bool *isWall;     /* [mesh->numPatches] */
  const char *fieldName;
  const double *field;  /* [mesh->numNodes], drawn as contours */
  const double *cp;     /* [mesh->numNodes] */
  const char *wallName; /* for a law without it, the field that `cp` holds instead */
  const RdWallLayer *layer;
  const char *fieldKey;     /* of `field` at the summary's probes */
  bool fieldIsSpeed;        /* it is a Mach or Froude number, so that 1 is critical */
  const RdDuctPlanes *duct; /* of `field`, if the case is a duct in 2D or 3D */
  double criticalCp;
  int spanAxis;
  int numCycleMeshes;
  const RdMeshData *cycleMeshes; /* [numCycleMeshes], those of adaptation, drawn in the view of `mesh` */
} RdReport;
