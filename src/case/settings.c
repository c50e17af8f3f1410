#include "case/settings.h"

#include <float.h>
#include <strings.h>

#include "base/options/options.h"
#include "base/reporting/collective.h"
#include "residual/law_registry.h"

const char *const rdGoalNames[] = {"cl", "cd", "cm", "cy", "cm_roll", "cm_yaw", "solution", NULL};

RdScheme RdSettingsScheme(const RdSettings *settings, int index) {
  const RdScheme scheme = RdSchemeAt(index);
  if (settings->paper) return RdSchemeAsPrinted(scheme);
  /* Uncorrected, only its sharp corners keep a limited scheme positive; and a linear law needs no entropy fix. */
  const bool sharp = settings->equation->linear && scheme.limited && !scheme.corrected;
  return sharp ? RdSchemeUnsmoothed(scheme) : scheme;
}

/* An option with two values; `second` says which was taken. */
static PetscErrorCode ReadEither(const char *name, const char *help, const char *first, const char *other,
                                 bool *second) {
  const char *const choices[] = {first, other, NULL};
  int choice = 0;
  PetscFunctionBeginUser;
  PetscCall(RdOptionChoice(name, help, choices, &choice, NULL));
  *second = choice;
  PetscFunctionReturn(0);
}

/* PETSc takes these two as they come. */
static PetscErrorCode CheckStoppingRule(MPI_Comm comm) {
  PetscInt maxSteps = 0;
  PetscReal drop = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-snes_max_it", &maxSteps, NULL));
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-snes_rtol", &drop, NULL));
  PetscCheck(maxSteps >= 0, comm, PETSC_ERR_USER_INPUT, "-snes_max_it %d is negative; give a number of steps",
             (int)maxSteps);
  PetscCheck(drop >= 0 && drop < 1, comm, PETSC_ERR_USER_INPUT,
             "-snes_rtol %g is no drop of the residual; give a number from 0 to below 1, such as 1e-10", drop);
  PetscFunctionReturn(0);
}

static PetscErrorCode ReadProblem(MPI_Comm comm, RdSettings *s) {
  RdChosenLaw chosen;
  PetscBool turbulenceGiven;
  bool zIsUp;
  PetscFunctionBeginUser;
  PetscCall(RdOptionsSection("Problem"));
  PetscCall(RdOptionString("-rd_mesh", "Mesh: .geo, .msh, .su2, .h5, CGNS, ExodusII, Plot3D, or airfoil coordinates",
                           s->mesh, sizeof s->mesh, NULL));
  PetscCall(
      RdOptionReal("-rd_mesh_scale", "Factor on the element sizes of a .geo or .dat", 1e-3, 1e3, &s->meshScale, NULL));
  PetscCall(RdGivenLawChoose(comm, &s->givenLaw, &chosen));
  s->equation = chosen.law;
  s->physics = chosen.physics;
  PetscCall(
      RdOptionFlag("-rd_axisymmetric", "A 2D mesh is the meridian plane about the x axis", &s->physics.axisymmetric));
  s->gamma = RdEquationConstant(&chosen, "-rd_gamma", s->gamma);
  s->reynolds = RdEquationConstant(&chosen, "-rd_reynolds", 0);
  s->turbulent = RdEquationConstant(&chosen, "-rd_turbulence", 0) != 0;
  PetscCall(PetscOptionsHasName(NULL, NULL, "-rd_turbulence", &turbulenceGiven));
  s->turbulenceGiven = turbulenceGiven;
  PetscCall(RdOptionReal("-rd_mach", "Mach number of the free stream", DBL_MIN, INFINITY, &s->mach, &s->machGiven));
  PetscCall(RdOptionReal("-rd_alpha", "Incidence in degrees, from x toward the -rd_up axis", -360, 360, &s->alpha,
                         &s->alphaGiven));
  PetscCall(RdOptionReal("-rd_sideslip", "3D: sideslip in degrees, toward y if z is up and toward -z if y is", -90, 90,
                         &s->sideslip, &s->sideslipGiven));
  PetscCall(ReadEither("-rd_up", "The axis of lift", "y", "z", &zIsUp));
  s->up = zIsUp ? RD_UP_Z : RD_UP_Y;
  PetscCheck(s->mach >= RD_LEAST_MACH && s->mach <= 1000, comm, PETSC_ERR_USER_INPUT,
             "-rd_mach %g is out of range; give 1e-4 to 1000", s->mach);
  s->statedMach = s->machGiven ? s->mach : 0;
  PetscCall(RdEquationRefuseOthers(comm, RdLaws(), s->equation));
  if (!chosen.speedOption) PetscFunctionReturn(0);
  PetscCheck(!s->machGiven, comm, PETSC_ERR_USER_INPUT, "-rd_mach and %s both set the %s number; remove -rd_mach",
             chosen.speedOption, s->equation->speedTitle);
  s->speedOption = chosen.speedOption;
  s->mach = chosen.speed;
  s->machGiven = true;
  PetscFunctionReturn(0);
}

static PetscErrorCode ReadInflowDirection(MPI_Comm comm, RdSettings *s) {
  static const char name[] = "-rd_inflow_direction",
                    help[] = "At inflows: normal, or x,y[,z]; by default the boundary state's";
  char text[256] = "";
  int count = 0;
  bool set;
  PetscFunctionBeginUser;
  PetscCall(RdOptionString(name, help, text, sizeof text, &set));
  if (!set) PetscFunctionReturn(0);
  s->inflowDirection = strcasecmp(text, "normal") ? RD_INFLOW_VECTOR : RD_INFLOW_NORMAL;
  if (s->inflowDirection == RD_INFLOW_NORMAL) PetscFunctionReturn(0);
  if (strchr(text, ',') && !strchr(text, ':')) PetscCall(RdOptionReals(name, help, 3, s->inflowVector, &count));
  const double length = hypot(s->inflowVector[0], hypot(s->inflowVector[1], s->inflowVector[2]));
  PetscCheck(count >= 2 && length > 0, comm, PETSC_ERR_USER_INPUT,
             "%s %.80s: give normal, or a direction x,y or x,y,z that is not zero", name, text);
  for (int d = 0; d < 3; d++) s->inflowVector[d] /= length;
  PetscFunctionReturn(0);
}

static PetscErrorCode ReadBoundaries(MPI_Comm comm, RdSettings *s) {
  int count = 3;
  PetscFunctionBeginUser;
  PetscCall(RdOptionsSection("Boundaries, as comma lists of names or numbers"));
  for (RdBoundaryKind kind = 0; kind < RD_NUM_BOUNDARY_KINDS; kind++)
    PetscCall(RdOptionString(RdBoundaryOption(kind), RdBoundaryConditionOf(kind)->help, s->boundaries[kind],
                             RD_LIST_LENGTH, NULL));
  PetscCall(ReadInflowDirection(comm, s));
  PetscCall(RdEquationReadData(s->equation, s->data));
  PetscCall(RdOptionFlag("-rd_point_vortex", "Add the body's circulation to a subsonic 2D far field", &s->pointVortex));

  PetscCall(RdOptionsSection("Forces"));
  PetscCall(RdOptionReal("-rd_ref_length", "Reference length of the moments", DBL_MIN, INFINITY, &s->refLength, NULL));
  PetscCall(RdOptionReal("-rd_ref_area", "Reference area; in 2D, the chord", DBL_MIN, INFINITY, &s->refArea,
                         &s->refAreaGiven));
  PetscCall(
      RdOptionReals("-rd_moment_center", "Centre of the moment and of the point vortex", 3, s->momentCenter, &count));
  PetscCheck(count >= 2, comm, PETSC_ERR_USER_INPUT, "-rd_moment_center has one number; give x,y or x,y,z");
  PetscCall(RdOptionChoice("-rd_goal", "Whose error -rd_adjoint estimates and -rd_adapt reduces", rdGoalNames, &s->goal,
                           NULL));
  PetscFunctionReturn(0);
}

static PetscErrorCode ReadMethod(MPI_Comm comm, RdSettings *s) {
  int scheme = RdSchemeFind(s->equation->defaultScheme), simd = (int)RdSimdBest();
  PetscFunctionBeginUser;
  PetscCall(RdOptionsSection("Method; -snes_rtol (1e-10) and -snes_max_it stop both"));
  PetscCall(RdOptionChoice("-rd_scheme", "Distribution scheme; the last three are 1D", RdSchemeNames(), &scheme, NULL));
  PetscCall(RdOptionFlag("-rd_paper", "Limiter, correction and wave speed as printed, unsmoothed", &s->paper));
  s->scheme = RdSettingsScheme(s, scheme);
  PetscCall(
      ReadEither("-rd_method", "Newton continuation, or forward Euler", "implicit", "explicit", &s->explicitSteps));
  PetscCall(
      RdOptionReal("-rd_cfl", "First implicit CFL number, or the explicit one; 0 chooses", 0, INFINITY, &s->cfl, NULL));
  PetscCall(ReadEither("-rd_jacobian", "Differences inside each element, or MatFDColoring", "element", "coloring",
                       &s->coloring));
  PetscCall(RdOptionFlag("-rd_coarse_start", "Start the implicit method from coarser meshes", &s->coarseStart));
  PetscCall(RdOptionFlag("-rd_keep_last", "If not converged, write the last state and not the best", &s->keepLast));
  PetscCall(RdOptionChoice("-rd_simd", "Instruction set of the kernels", rdSimdNames, &simd, NULL));
  PetscCheck(simd <= (int)RdSimdBest(), comm, PETSC_ERR_USER_INPUT, "-rd_simd %s: this processor goes up to %s",
             rdSimdNames[simd], rdSimdNames[RdSimdBest()]);
  s->simd = (RdSimd)simd;
  PetscCall(CheckStoppingRule(comm));
  PetscFunctionReturn(0);
}

static PetscErrorCode ReadFormat(MPI_Comm comm, RdSettings *s) {
  const char *names[RD_NUM_RESULT_FORMATS + 1] = {NULL};
  char option[64];
  int choice = 0;
  PetscMPIInt rank;
  RdError error;
  PetscFunctionBeginUser;
  for (int k = 0; k < RD_NUM_RESULT_FORMATS; k++) names[k] = rdResultFormats[k].name;
  PetscCall(RdOptionChoice("-rd_format", "Write solution.exo or solution.cgns too", names, &choice, NULL));
  s->format = &rdResultFormats[choice];
  if (!s->format->file) PetscFunctionReturn(0);
  snprintf(option, sizeof option, "-rd_format %s", s->format->name);
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(RdCheckRoot(comm, rank || s->format->canWrite(option, &error), &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSettingsRead(MPI_Comm comm, RdSettings *settings) {
  RdSettings s = {.output = "rdsnes_out",
                  .meshScale = 1,
                  .givenLaw = settings->givenLaw,
                  .mach = 0.5,
                  .speedOption = "-rd_mach",
                  .gamma = 1.4,
                  .refLength = 1,
                  .refArea = 1,
                  .momentCenter = {0.25},
                  .goal = RD_CD,
                  .coarseStart = true};
  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(s.inputs, settings->inputs, RD_NUM_INPUTS));
  *settings = s;
  PetscCall(ReadProblem(comm, settings));
  PetscCall(ReadBoundaries(comm, settings));
  PetscCall(RdInputsRead(comm, settings->inputs));
  PetscCall(ReadMethod(comm, settings));
  PetscCall(RdUnitsRead(comm, settings->equation, &settings->physics, &settings->units));
  PetscCall(RdOptionsSection("Probes and sections"));
  PetscCall(RdOptionReals("-rd_probe", "Points at which to give the fields: x,y[,z] for each", RD_MAX_PROBE_COORDINATES,
                          settings->probes, &settings->numProbeCoordinates));
  PetscCall(RdOptionReals("-rd_sections", "3D: stations along the span at which to cut the walls", RD_MAX_SECTIONS,
                          settings->sections, &settings->numSections));
  PetscCall(RdOptionsSection("Files"));
  PetscCall(RdOptionString("-rd_output", "Directory of the results", settings->output, sizeof settings->output, NULL));
  PetscCall(ReadFormat(comm, settings));
  PetscCall(
      RdOptionString("-rd_restart", "Start from this restart.h5", settings->restart, sizeof settings->restart, NULL));
  PetscFunctionReturn(0);
}
