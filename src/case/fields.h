/* The nodal fields that the result files show. */
#pragma once

#include "analysis/friction.h"
#include "case/domain.h"
#include "case/flow.h"
#include "output/field.h"
#include "output/report/wall_layer.h"

enum { RD_NUM_SI_FIELDS = 4 };

typedef struct {
  int count, numWallColumns;
  int numInFluid; /* the first so many fields; the others are 0 off the walls */
  RdField fields[RD_MAX_OUTPUTS + 1 + RD_NUM_SI_FIELDS + RD_NUM_WALL_VALUES];
  const RdField *wallColumns[RD_LAW_LIST + 1 + RD_NUM_WALL_VALUES];
  const RdField *contour; /* the one that the report draws */
  const char *contourTitle;
  const RdField *cp; /* NULL if the law has no such output */
  RdWallLayer layer;
  double *storage;
} RdFields;

/* Both are collective. Free `storage` with PetscFree. */

/* At the nodes of the domain's share, like the state, which is in conserved variables, and the values of RdWallValues,
   which only a viscous flow has. */
PetscErrorCode RdFieldsCreate(const RdFlow *flow, const RdDomain *domain, const double *state, const double *wallValues,
                              RdFields *fields);

/* The same fields at the nodes of a portion. If that borrows a whole mesh, they borrow their values too. */
PetscErrorCode RdFieldsFetch(const RdFields *all, const RdPortion *portion, RdFields *fields);
