#include "tasks/spectrum.h"

#include "analysis/eigen_search.h"
#include "base/options/options.h"
#include "base/reporting/messages.h"
#include "case/views.h"

static PetscErrorCode Read(const RdJob *job, void *data, const char **option) {
  int *wanted = data;
  PetscFunctionBeginUser;
  PetscCall(RdOptionInt("-rd_spectrum", "Find this many least stable eigenvalues, and the largest explicit CFL number",
                        1, RD_MAX_EIGENPAIRS, wanted, NULL));
  if (*wanted) *option = "-rd_spectrum";
  PetscCheck(!*wanted || rdSpectrumTask.run, job->comm, PETSC_ERR_USER_INPUT,
             "-rd_spectrum needs SLEPc, and this build has none; install it (libslepc-real-dev) and run cmake again");
  PetscFunctionReturn(0);
}

#ifdef RDSNES_HAVE_SLEPC
#include "analysis/eigen_probe.h"

static const double largestDrift = 1e-4; /* relative, of an eigenvalue that counts as resolved */

static PetscErrorCode Search(RdSolution *s, RdTime time, RdEigenSet *set) {
  Mat matrix;
  PetscFunctionBeginUser;
  PetscCall(RdSolutionLinearise(s, time, &matrix));
  const PetscErrorCode code = RdEigenSearch(matrix, set);
  PetscCall(MatDestroy(&matrix));
  PetscCall(code);
  PetscFunctionReturn(0);
}

/* A mode is scaled so that its largest entry is 1. Rank 0 gets the `node` that has it. */
static PetscErrorCode AddMode(RdJob *job, int number, const RdEigenpair *pair, int *node) {
  const RdSolution *s = job->solution;
  const size_t length = (size_t)RdDomainWhole(&s->domain)->numNodes * RdSolutionNumVariables(s);
  double *real, *imaginary;
  double complex largest = 0;
  char name[RD_FIELD_NAME_LENGTH];
  PetscFunctionBeginUser;
  PetscCall(RdDomainGather(&s->domain, pair->real, &real));
  PetscCall(RdDomainGather(&s->domain, pair->imaginary, &imaginary));
  for (size_t e = 0; e < length; e++)
    if (hypot(real[e], imaginary[e]) > cabs(largest)) {
      largest = real[e] + I * imaginary[e];
      *node = (int)(e / RdSolutionNumVariables(s));
    }
  for (size_t e = 0; e < length; e++) {
    const double complex entry = (real[e] + I * imaginary[e]) / largest;
    real[e] = creal(entry);
    imaginary[e] = cimag(entry);
  }
  snprintf(name, sizeof name, "mode_%d_re", number);
  PetscCall(RdFieldListAdd(&job->fields, name, RdSolutionNumVariables(s), real));
  snprintf(name, sizeof name, "mode_%d_im", number);
  PetscCall(RdFieldListAdd(&job->fields, name, RdSolutionNumVariables(s), imaginary));
  PetscFunctionReturn(0);
}

static const char *Verdict(const RdEigenSet *set, double complex value) {
  if (fabs(creal(value)) <= set->zero) return "  neutral";
  return creal(value) > 0 ? "  unstable" : "";
}

static PetscErrorCode AddSpectrum(RdJob *job, const RdEigenSet *set) {
  const RdMeshData *mesh = RdDomainWhole(&job->solution->domain);
  RdJson *list = RdJsonArray();
  int numUnresolved = 0;
  PetscFunctionBeginUser;
  RdJsonSet(job->summary, "spectrum", list);
  RdPrint("\n   mode      real part  imaginary part  largest at\n");
  for (int k = 0, node = 0; k < set->count; k++) {
    const double complex value = set->pairs[k].value;
    const bool unresolved = set->pairs[k].drift > largestDrift * cabs(value) + set->zero;
    RdJson *parts = RdJsonArray();
    RdJsonSetNumber(parts, NULL, creal(value));
    RdJsonSetNumber(parts, NULL, cimag(value));
    RdJsonSet(list, NULL, parts);
    numUnresolved += unresolved;
    PetscCall(AddMode(job, k + 1, &set->pairs[k], &node));
    if (!job->solution->root) continue;
    RdPrint("%7d  %13.6e  %14.6e  ", k + 1, creal(value), cimag(value));
    for (int d = 0; d < mesh->dim; d++) RdPrint("%s%.4g", d ? ", " : "(", mesh->coords[(size_t)node * mesh->dim + d]);
    RdPrint(")%s%s\n", Verdict(set, value), unresolved ? "  ill-conditioned" : "");
  }
  RdJsonSetNumber(job->summary, "ill_conditioned_eigenvalues", numUnresolved);
  if (numUnresolved)
    RdNote("an ill-conditioned value moves with rounding, and shows only where the "
           "spectrum lies roughly");
  if (set->directed) RdNote("these are the eigenvalues that the -eps_ options chose");
  PetscFunctionReturn(0);
}

static PetscErrorCode AddStepLimit(RdJob *job, const RdEigenSet *set) {
  const double limit = fmax(0, -2 * RdEigenScore(set->goal, set->pairs[0].value));
  PetscFunctionBeginUser;
  RdJsonSetNumber(job->summary, "explicit_cfl_limit", limit);
  if (limit > 0)
    RdPrint("explicit    steps are stable at this solution up to CFL %.4g\n", limit);
  else
    RdPrint("explicit    steps are unstable at this solution, at any CFL number\n");
  PetscFunctionReturn(0);
}

static PetscErrorCode Judge(RdJob *job, const RdEigenSet *set) {
  PetscFunctionBeginUser;
  if (set->interrupted)
    PetscCall(RdJobFail(job, "interrupted by a signal during -rd_spectrum"));
  else if (set->count < set->wanted)
    PetscCall(RdJobFail(job,
                        "SLEPc found %d of %d eigenvalues; raise -eps_ncv or -eps_max_it, or check the -st_ options",
                        set->count, set->wanted));
  else if (set->doubtful)
    PetscCall(RdJobFail(job, "a less stable eigenvalue was sighted, and not resolved; raise -scan_eps_ncv or "
                             "-scan_eps_max_it"));
  PetscFunctionReturn(0);
}

static PetscErrorCode Check(const RdJob *job) { return RdProbeCheckOptions(job->comm); }

static PetscErrorCode Run(RdJob *job, void *data) {
  RdSolution *s = job->solution;
  const double began = MPI_Wtime();
  const int wanted = (int)fmin(*(const int *)data, (double)s->domain.part.wholeNodes * RdSolutionNumVariables(s));
  RdEigenSet spectrum = {.goal = RD_EIGEN_RIGHTMOST, .wanted = wanted};
  RdEigenSet limiting = {.goal = RD_EIGEN_STEP_LIMITING, .wanted = 1};
  PetscFunctionBeginUser;
  if (!RdSolutionConverged(s)) RdNote("the spectrum is that of the last state, which is not steady");
  RdPrint("spectrum    searching for the %d least stable eigenvalues\n", wanted);
  PetscCall(Search(s, RD_TIME_PHYSICAL, &spectrum));
  if (!spectrum.interrupted) PetscCall(AddSpectrum(job, &spectrum));
  PetscCall(Judge(job, &spectrum));
  if (!spectrum.interrupted) {
    PetscCall(Search(s, RD_TIME_LOCAL, &limiting));
    const bool sound = spectrum.count > 0 && limiting.count > 0 && !limiting.interrupted;
    if (sound) PetscCall(AddStepLimit(job, &limiting));
    PetscCall(Judge(job, &limiting));
  }
  PetscCall(RdEigenSetDestroy(&spectrum));
  PetscCall(RdEigenSetDestroy(&limiting));
  RdJsonSetNumber(RdJsonGet(job->summary, "seconds"), "spectrum", MPI_Wtime() - began);
  PetscFunctionReturn(0);
}

const RdTask rdSpectrumTask = {
    .analysis = true, .needsWholeMesh = true, .dataSize = sizeof(int), .read = Read, .check = Check, .run = Run};
#else
const RdTask rdSpectrumTask = {.analysis = true, .dataSize = sizeof(int), .read = Read};
#endif
