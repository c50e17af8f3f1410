#include "case/fields.h"

#include "output/profile.h"
#include "residual/law_registry.h"

/* Takes the next part of the storage for a field. */
static double *Add(RdFields *f, size_t numNodes, const char *name, int numComponents) {
  size_t used = 0;
  for (int i = 0; i < f->count; i++) used += f->fields[i].numComponents * numNodes;
  f->fields[f->count++] = (RdField){name, numComponents, f->storage + used};
  return f->storage + used;
}

static const RdField *Find(const RdFields *f, const char *name) {
  for (int i = 0; i < f->count; i++)
    if (!strcmp(f->fields[i].name, name)) return &f->fields[i];
  return NULL;
}

/* Of the first variable. */
static void AddError(const RdFlow *flow, const RdMeshData *mesh, const double *primitive, RdFields *f) {
  const size_t size = flow->problem.kernel->numVariables;
  double *error = Add(f, mesh->numNodes, "error", 1), x[3] = {0}, exact[RD_MAX_VARIABLES];
  RdError reported; /* by the summary, which evaluates the same points */
  for (size_t i = 0; i < (size_t)mesh->numNodes; i++) {
    memcpy(x, mesh->coords + i * mesh->dim, mesh->dim * sizeof *x);
    error[i] = RdFlowGivenState(flow, RD_INPUT_EXACT, x, exact, &reported) ? primitive[i * size] - exact[0] : NAN;
  }
}

static const double *AddScaled(RdFields *f, size_t numNodes, const char *name, const char *of, double scale) {
  const RdField *field = Find(f, of);
  double *values = Add(f, numNodes, name, field->numComponents);
  for (size_t e = 0; e < numNodes * field->numComponents; e++) values[e] = scale * field->values[e];
  return values;
}

static void AddSi(const RdFlow *flow, size_t numNodes, RdFields *f) {
  const RdScales scales = RdUnitsScales(&flow->settings->units, &flow->stream);
  const double *pressure = AddScaled(f, numNodes, "pressure_pa", "pressure", scales.pressure);
  f->wallColumns[f->numWallColumns++] = &f->fields[f->count - 1];
  const double *density = AddScaled(f, numNodes, "density_kg_m3", "density", scales.density);
  double *temperature = Add(f, numNodes, "temperature_k", 1);
  for (size_t i = 0; i < numNodes; i++) temperature[i] = pressure[i] / (RD_AIR_GAS_CONSTANT * density[i]);
  AddScaled(f, numNodes, "velocity_m_s", "velocity", scales.speed);
}

/* One of the wall's values times a factor. */
static const double *AddWallColumn(RdFields *f, size_t numNodes, const char *name, const double *wallValues, int place,
                                   double factor) {
  double *values = Add(f, numNodes, name, 1);
  for (size_t i = 0; i < numNodes; i++) values[i] = factor * wallValues[i * RD_NUM_WALL_VALUES + place];
  f->wallColumns[f->numWallColumns++] = &f->fields[f->count - 1];
  return values;
}

/* The friction is shown along the axes of the given mesh, which a slab has three of. */
static void AddWallValues(const RdFlow *flow, const RdMeshData *mesh, const double *wallValues, RdFields *f) {
  static const char *const names[] = {"cf_x", "cf_y", "cf_z"};
  const RdSlab *slab = &flow->settings->slab;
  const bool isSlab = slab->span > 0;
  for (int d = 0; d < (isSlab ? 3 : mesh->dim) && d < 3; d++) {
    const int axis = !isSlab ? d : d == slab->axes[0] ? 0 : d == slab->axes[1] ? 1 : 2;
    f->layer.friction[axis] =
        AddWallColumn(f, mesh->numNodes, names[d], wallValues, RD_WALL_SHEAR + axis, 1 / flow->stream.dynamicPressure);
  }
  if (mesh->dim == 3) { /* the report draws the walls, where the flow is at rest */
    f->contour = f->cp;
    f->contourTitle = "Pressure coefficient";
  }
  f->layer.streamSpeed = flow->stream.speed;
  f->layer.turbulent = flow->settings->turbulent;
  f->layer.yPlus = AddWallColumn(f, mesh->numNodes, "y_plus", wallValues, RD_WALL_Y_PLUS, 1);
  AddWallColumn(f, mesh->numNodes, "heat_flux", wallValues, RD_WALL_HEAT_FLUX, 1);
}

PetscErrorCode RdFieldsCreate(const RdFlow *flow, const RdDomain *domain, const double *state, const double *wallValues,
                              RdFields *f) {
  const RdProblem *problem = &flow->problem;
  const RdLaw *law = problem->law;
  const RdMeshData *mesh = &domain->share.rows;
  const size_t n = mesh->numNodes;
  const bool viscous = RdLawIsViscous(law);
  size_t width = 1 + (viscous ? RD_NUM_WALL_VALUES : 0); /* the first is the error */
  double *primitive;
  PetscFunctionBeginUser;
  *f = (RdFields){0};
  for (const RdLawOutput *output = law->outputs; output->name; output++)
    width += RdLawShapeSize(output->shape, mesh->dim);
  if (flow->settings->units.pressure > 0) width += RD_NUM_SI_FIELDS - 1 + (size_t)mesh->dim;
  PetscCall(PetscMalloc1(n * problem->kernel->numVariables, &primitive));
  PetscCall(PetscMalloc1(n * width + 1, &f->storage));
  problem->kernel->toPrimitive(&problem->physics, (int)n, state, primitive);
  for (const RdLawOutput *output = law->outputs; output->name; output++)
    RdLawEvaluate(law, output, &problem->physics, &flow->stream, n, primitive,
                  Add(f, n, output->name, RdLawShapeSize(output->shape, mesh->dim)));
  if (RdInputGiven(flow->settings->inputs, RD_INPUT_EXACT)) AddError(flow, mesh, primitive, f);
  if (viscous)
    PetscCall(RdWallProfileMeasure(problem, flow->settings->up, &domain->share, &domain->rim, primitive, wallValues,
                                   &f->layer.profile));
  PetscCall(PetscFree(primitive));
  f->contour = Find(f, law->contour);
  f->contourTitle = law->contourTitle ? law->contourTitle : law->contour;
  f->cp = Find(f, "cp");
  for (const char *const *name = law->wallColumns; *name; name++) f->wallColumns[f->numWallColumns++] = Find(f, *name);
  if (flow->settings->units.pressure > 0) AddSi(flow, n, f);
  f->numInFluid = f->count;
  if (viscous) AddWallValues(flow, mesh, wallValues, f);
  PetscFunctionReturn(0);
}

static const RdField *Counterpart(const RdFields *all, const RdField *field, const RdFields *f) {
  return field ? &f->fields[field - all->fields] : NULL;
}

PetscErrorCode RdFieldsFetch(const RdFields *all, const RdPortion *portion, RdFields *f) {
  const size_t numNodes = portion->mesh.numNodes;
  size_t width = 0;
  PetscFunctionBeginUser;
  *f = *all;
  f->storage = NULL;
  f->contour = Counterpart(all, all->contour, f);
  f->cp = Counterpart(all, all->cp, f);
  for (int c = 0; c < f->numWallColumns; c++) f->wallColumns[c] = Counterpart(all, all->wallColumns[c], f);
  if (!portion->nodes) PetscFunctionReturn(0);
  for (int i = 0; i < all->count; i++) width += all->fields[i].numComponents;
  PetscCall(PetscMalloc1(numNodes * width + 1, &f->storage));
  f->count = 0;
  for (const RdField *field = all->fields; field < all->fields + all->count; field++) {
    double *values = Add(f, numNodes, field->name, field->numComponents);
    PetscCall(RdPortionFetch(portion, field->numComponents, MPI_DOUBLE, field->values, values));
    for (int d = 0; d < 3; d++)
      if (all->layer.friction[d] == field->values) f->layer.friction[d] = values;
    if (all->layer.yPlus == field->values) f->layer.yPlus = values;
  }
  PetscFunctionReturn(0);
}
