#include "case/progress.h"

#include "base/reporting/messages.h"
#include "case/boundaries.h"
#include "case/fit.h"
#include "case/measurements.h"
#include "case/openings.h"

PetscErrorCode RdPrintSetup(const RdSolution *solution) {
  const RdSettings *s = &solution->settings;
  const RdMeshData *mesh = &solution->domain.rim.mesh;
  PetscMPIInt size;
  PetscFunctionBeginUser;
  if (!solution->root) PetscFunctionReturn(0);
  PetscCallMPI(MPI_Comm_size(solution->comm, &size));
  RdPrint("mesh        %s: %dD, %d nodes, %d elements\nboundaries ", s->mesh, RdDomainGivenRows(&solution->domain)->dim,
          solution->domain.givenNodes, solution->domain.givenCells);
  for (int m = 0, shown = 0; m < mesh->numMarkers; m++) {
    const int kind = RdMarkerKind(mesh, solution->flow.patchKinds, m);
    if (kind >= 0)
      RdPrint("%s %s: %s", shown++ ? "," : "", mesh->markers[m].name, RdBoundaryName((RdBoundaryKind)kind));
  }
  RdPrint("\nequation    %s", s->equation->name);
  if (s->physics.axisymmetric) RdPrint(", axisymmetric");
  if (RdLawHasStream(s->equation))
    RdPrint(", %s %g%s, incidence %g deg", s->equation->speedTitle, s->mach,
            solution->flow.imposed.adopted ? " (imposed)"
            : s->machGiven                 ? ""
                                           : " (the default)",
            s->alpha);
  if (RdLawHasStream(s->equation) && mesh->dim == 3)
    RdPrint(" toward %s, sideslip %g deg", s->up == RD_UP_Y ? "y" : "z", s->sideslip);
  if (RdLawIsViscous(s->equation)) RdPrint(", Reynolds %g on length %g", s->reynolds, s->refLength);
  RdPrint("\nmethod      %s%s, %s, %s kernels, %d rank%s\n", s->scheme.name, s->paper ? " as printed" : "",
          s->explicitSteps ? "explicit" : "implicit", rdSimdNames[s->simd], size, size > 1 ? "s" : "");
  PetscFunctionReturn(0);
}

static double Number(const RdJson *json, const char *key) { return RdJsonNumber(RdJsonGet(json, key)); }

static void PrintForces(const RdSettings *solved, const RdJson *summary) {
  const RdSettings given = RdSettingsAsGiven(solved), *s = &given;
  const RdJson *walls = RdJsonGet(summary, "boundaries");
  RdPrint("forces      CL %.7f  CD %.7f  CM %.7f  (area %g, length %g, moment about %g,%g,%g)\n", Number(summary, "cl"),
          Number(summary, "cd"), Number(summary, "cm"), s->refArea, s->refLength, s->momentCenter[0],
          s->momentCenter[1], s->momentCenter[2]);
  if (RdJsonGet(summary, "cy"))
    RdPrint("lateral     CY %.7f  roll %.7f  yaw %.7f\n", Number(summary, "cy"), Number(summary, "cm_roll"),
            Number(summary, "cm_yaw"));
  for (int i = 0; RdJsonLength(walls) > 1 && i < RdJsonLength(walls); i++) {
    const RdJson *wall = RdJsonAt(walls, i);
    RdPrint("            CL %.7f  CD %.7f  CM %.7f  on %s\n", Number(wall, "cl"), Number(wall, "cd"),
            Number(wall, "cm"), RdJsonKeyAt(walls, i));
  }
  if (RdJsonGet(summary, "cd_friction"))
    RdPrint("drag        pressure %.7f  friction %.7f; y+ up to %.3g\n", Number(summary, "cd_pressure"),
            Number(summary, "cd_friction"), Number(summary, "y_plus_max"));
  if (RdJsonGet(summary, "entropy_min"))
    RdPrint("entropy     %.3e to %.3e; largest pressure %.6g\n", Number(summary, "entropy_min"),
            Number(summary, "entropy_max"), Number(summary, "pressure_max"));
}

PetscErrorCode RdPrintSummary(const RdSolution *solution, const RdJson *summary) {
  const RdProgress *progress = &solution->solver.progress;
  const RdJson *peak = RdJsonGet(summary, "residual_peak");
  PetscFunctionBeginUser;
  if (!solution->root) PetscFunctionReturn(0);
  RdPrint("\n%s %s\n", RdJsonIsTrue(RdJsonGet(summary, "converged")) ? "converged  " : "not converged:",
          RdJsonString(RdJsonGet(summary, "reason")));
  RdPrint("work        %d steps, %d Krylov iterations, %.3g s; residual drop %.2e\n", progress->steps,
          progress->krylovIterations, solution->solveSeconds, RdResidualDrop(progress));
  if (progress->stepsPastBest)
    RdPrint("state       the results and that drop are of step %.0f, whose residual was least (see -rd_keep_last)\n",
            Number(summary, "written_step"));
  else if (RdJsonGet(summary, "written_step"))
    RdPrint("state       the results are of step %.0f, the last\n", Number(summary, "written_step"));
  if (peak)
    RdPrint("residual    largest at (%g, %g, %g)\n", RdJsonNumber(RdJsonAt(peak, 0)), RdJsonNumber(RdJsonAt(peak, 1)),
            RdJsonNumber(RdJsonAt(peak, 2)));
  if (RdJsonGet(summary, "cl_spread"))
    RdPrint("unsettled   CL still moves by %.2g and CD by %.2g over the last steps\n", Number(summary, "cl_spread"),
            Number(summary, "cd_spread"));
  if (RdLawHasForces(solution->settings.equation)) PrintForces(&solution->settings, summary);
  RdPrintOpenings(summary);
  RdPrintMeasurements(solution, summary);
  if (RdJsonGet(summary, "q_min"))
    RdPrint("range       %s from %.6g to %.6g\n", solution->settings.equation->variables[0].name,
            Number(summary, "q_min"), Number(summary, "q_max"));
  if (RdJsonGet(summary, "error_l2"))
    RdPrint("error       of %s: L1 %.4e  L2 %.4e  Linf %.4e\n", solution->settings.equation->variables[0].name,
            Number(summary, "error_l1"), Number(summary, "error_l2"), Number(summary, "error_linf"));
  PetscFunctionReturn(0);
}
