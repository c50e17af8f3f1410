#include "case/given.h"

#include "residual/law_registry.h"

RdComponents RdSlabStateComponents(const RdSlab *slab, const RdLaw *law) {
  return (RdComponents){RdLawNumVariables(law, 2),
                        RdLawNumVariables(law, 3),
                        RdLawVariableSlice(law, 2, law->velocity).first,
                        {slab->axes[0], slab->axes[1]}};
}

RdComponents RdDomainStateComponents(const RdDomain *domain, const RdLaw *law) {
  return domain->slab.span > 0 ? RdSlabStateComponents(&domain->slab, law)
                               : RdSameComponents(RdLawNumVariables(law, domain->part.dim));
}

RdComponents RdDomainFieldComponents(const RdDomain *domain, int count) {
  const RdSlab *slab = &domain->slab;
  return slab->span > 0 && count == 2 ? (RdComponents){2, 3, 0, {slab->axes[0], slab->axes[1]}}
                                      : RdSameComponents(count);
}

PetscErrorCode RdDomainSpread(const RdDomain *domain, RdComponents components, double **values) {
  double *spread;
  PetscFunctionBeginUser;
  if (!domain->map.numNodes) PetscFunctionReturn(0);
  PetscCall(PetscMalloc1((size_t)domain->map.numNodes * components.atNode, &spread));
  RdNodeMapSpread(&domain->map, components, *values, spread);
  PetscCall(PetscFree(*values));
  *values = spread;
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainSpreadGradient(const RdDomain *domain, double **gradient) {
  const RdComponents components = RdDomainFieldComponents(domain, domain->part.dim);
  PetscFunctionBeginUser;
  PetscCall(RdDomainSpread(domain, components, gradient));
  PetscCheck(RdNodeMapShare(&domain->map, components.atNode, *gradient), PETSC_COMM_SELF, PETSC_ERR_MEM,
             "No memory for the gradient");
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainSpreadFields(const RdDomain *domain, int count, RdField *fields, double **storage) {
  const size_t numNodes = domain->map.numNodes;
  size_t width = 0;
  PetscFunctionBeginUser;
  for (int i = 0; i < count; i++) width += RdDomainFieldComponents(domain, fields[i].numComponents).atNode;
  PetscCall(PetscMalloc1(numNodes * width, storage));
  double *next = *storage;
  for (int i = 0; numNodes && i < count; i++) {
    const RdComponents components = RdDomainFieldComponents(domain, fields[i].numComponents);
    RdNodeMapSpread(&domain->map, components, fields[i].values, next);
    fields[i].numComponents = components.atNode;
    fields[i].values = next;
    next += numNodes * components.atNode;
  }
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainCollect(const RdDomain *domain, RdComponents components, const double *given, double **values) {
  const size_t length = given ? (size_t)domain->share.rows.numNodes * components.atUnknown : 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(length, values));
  if (length && domain->map.numNodes)
    RdNodeMapCollect(&domain->map, components, given, *values);
  else if (length)
    PetscCall(PetscArraycpy(*values, given, length));
  PetscFunctionReturn(0);
}
