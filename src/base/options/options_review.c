/* The part of options.h that looks at the options as a whole: the unknown, the unused and the given. */
#include <ctype.h>

#include "base/error.h"
#include "base/options/options.h"
#include "base/options/registry.h"
#include "base/reporting/messages.h"

enum { MAX_COMPARED = 64 };

/* An edit counts this many times where neither name holds the other. */
enum { UNRELATED_PENALTY = 4 };

/* Edits that turn one name into the other, a swap of neighbours counting as one. */
static int Distance(const char *a, const char *b) {
  const int m = (int)strnlen(a, MAX_COMPARED), n = (int)strnlen(b, MAX_COMPARED);
  int d[MAX_COMPARED + 1][MAX_COMPARED + 1] = {{0}};
  for (int i = 0; i <= m; i++)
    for (int j = 0; j <= n; j++) {
      int best = i + j;
      if (i && j) best = PetscMin(PetscMin(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) best = PetscMin(best, d[i - 2][j - 2] + 1);
      d[i][j] = best;
    }
  return d[m][n];
}

/* A name that is cut short or runs on is nearer than its edits say. */
static const char *Nearest(const char *name) {
  const char *nearest = "-help";
  int least = INT_MAX;
  for (int i = 0; i < RdJsonLength(RdRegistryKnown()); i++) {
    const char *other = RdJsonKeyAt(RdRegistryKnown(), i);
    const int distance = Distance(name, other) * (strstr(name, other) || strstr(other, name) ? 1 : UNRELATED_PENALTY);
    if (distance < least) {
      least = distance;
      nearest = other;
    }
  }
  return nearest;
}

/* The names, with their dash, of the options that nothing has asked PETSc for. */
static PetscErrorCode Unused(RdJson **unused) {
  PetscInt count;
  char **names, **values, name[PETSC_MAX_OPTION_NAME];

  PetscFunctionBeginUser;
  *unused = RdJsonObject();
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt i = 0; i < count; i++) {
    snprintf(name, sizeof name, "-%s", names[i]);
    RdJsonSetBool(*unused, name, true);
  }
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  PetscFunctionReturn(0);
}

/* "-mach" and "-dr_mach" are ours too: ignoring them would solve another case than the one meant. */
static bool MeantAsOurs(const char *name) {
  char prefixed[PETSC_MAX_OPTION_NAME];
  snprintf(prefixed, sizeof prefixed, "-rd_%s", name + 1);
  return strncmp(name, "-rd", 3) == 0 || RdJsonGet(RdRegistryKnown(), prefixed) || Distance(name, Nearest(name)) == 1;
}

PetscErrorCode RdOptionsRefuseUnknown(void) {
  RdJson *unused;
  RdError error = {""};
  bool traceback = false;

  PetscFunctionBeginUser;
  PetscCall(RdOptionFlag("-rd_traceback", "Show PETSc's call stack with an error", &traceback));
  PetscCall(Unused(&unused));
  for (int i = 0; i < RdJsonLength(unused) && !error.message[0]; i++) {
    const char *name = RdJsonKeyAt(unused, i);
    char prefixed[PETSC_MAX_OPTION_NAME];
    snprintf(prefixed, sizeof prefixed, "-rd_%s", name + 1);
    if (!RdJsonGet(RdRegistryKnown(), name) && MeantAsOurs(name))
      RdFail(&error, "unknown option %s: did you mean %s? (-help lists them all)", name,
             RdJsonGet(RdRegistryKnown(), prefixed) ? prefixed : Nearest(name));
  }
  RdJsonDestroy(unused);
  PetscCheck(!error.message[0], RdRegistryComm(), PETSC_ERR_USER_INPUT, "%s", error.message);
  if (RdOptionsHelpWanted()) PetscCall(PetscOptionsSetValue(NULL, "-help", NULL));
  PetscFunctionReturn(0);
}

/* PETSc and SLEPc look for these only at the end of a solve or of the program. */
static bool IsReadLate(const char *name) {
  if (strncmp(name, "-adjoint_", strlen("-adjoint_")) == 0 && RdRegistryIsOwn()) return true; /* may yet be asked for */
  if (strncmp(name, "-local_", strlen("-local_")) == 0) return true; /* any step may be the first to need them */
  if (strncmp(name, "-eps_", 5) == 0 || strncmp(name, "-st_", 4) == 0)
    return RdJsonGet(RdRegistryGiven(), "-rd_spectrum") != NULL;
  static const char *const parts[] = {
      "_view",      "_converged_reason", "_converged_rate",  "-options_left", "-malloc_", "-objects_",
      "-citations", "-version",          "-get_total_flops", "-tao_test_",    "-tao_fd_"};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    const char *part = strstr(name, parts[i]);
    if (part && !(parts[i][0] == '_' && isalpha((unsigned char)part[strlen(parts[i])]))) return true;
  }
  return false;
}

PetscErrorCode RdOptionsWarnUnused(void) {
  RdJson *unused;

  PetscFunctionBeginUser;
  PetscCall(Unused(&unused));
  for (int i = 0; i < RdJsonLength(unused); i++) {
    const char *name = RdJsonKeyAt(unused, i);
    if (RdJsonGet(RdRegistryGiven(), name) && !IsReadLate(name))
      RdWarnOfUsage("nothing has used %s; check its spelling and its prefix", name);
  }
  RdJsonDestroy(unused);
  PetscFunctionReturn(0);
}

PetscErrorCode RdOptionsSetDefault(const char *name, const char *value) {
  PetscBool present;

  PetscFunctionBeginUser;
  if (RdJsonGet(RdRegistryGiven(), name)) PetscFunctionReturn(0); /* asking PETSc would count as a use */
  PetscCall(PetscOptionsHasName(NULL, NULL, name, &present));
  if (present) PetscFunctionReturn(0);
  PetscCall(PetscOptionsSetValue(NULL, name, value));
  PetscCall(PetscOptionsHasName(NULL, NULL, name, &present)); /* keeps it out of -options_left */
  PetscFunctionReturn(0);
}

PetscErrorCode RdOptionsToJson(RdJson **json) {
  PetscFunctionBeginUser;
  *json = RdJsonObject();
  for (int i = 0; i < RdJsonLength(RdRegistryGiven()); i++)
    RdJsonSet(*json, RdJsonKeyAt(RdRegistryGiven(), i) + 1, RdJsonCopy(RdJsonAt(RdRegistryGiven(), i)));
  PetscFunctionReturn(0);
}
