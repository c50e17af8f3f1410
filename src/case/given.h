/* Between the mesh that is solved and the one that the user gave, on which all results are shown. Where the two are
   the same, values pass unchanged. Arrays are at the nodes of the share, and none of these is collective. */
#pragma once

#include "case/domain.h"
#include "output/field.h"
#include "physics/law.h"

/* Of a state, and of a field with `count` components: on a slab, two make a vector. */
RdComponents RdSlabStateComponents(const RdSlab *slab, const RdLaw *law);
RdComponents RdDomainStateComponents(const RdDomain *domain, const RdLaw *law);
RdComponents RdDomainFieldComponents(const RdDomain *domain, int count);

/* Replaces an array from PetscMalloc with one for the given mesh. */
PetscErrorCode RdDomainSpread(const RdDomain *domain, RdComponents components, double **values);

/* The same for derivatives with respect to the nodes' coordinates, which tied nodes share out. */
PetscErrorCode RdDomainSpreadGradient(const RdDomain *domain, double **gradient);

/* Points the fields at their values on the given mesh. Free `storage` with PetscFree. */
PetscErrorCode RdDomainSpreadFields(const RdDomain *domain, int count, RdField *fields, double **storage);

/* A new array for the solved mesh, to be freed with PetscFree. */
PetscErrorCode RdDomainCollect(const RdDomain *domain, RdComponents components, const double *given, double **values);
