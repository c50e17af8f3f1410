/* Tables of the summary. They follow its shape, so a key that is new to this file still appears, under its own name. */
#include <math.h>
#include <string.h>

#include "output/report/parts.h"

enum { DIGITS = 6, LONGEST_INLINE_LIST = 32 };

/* In the order of the columns of a list of solves, which shows only those marked. */
static const struct {
  const char *key, *label;
  bool column;
} labels[] = {{"label", "Run", true},
              {"mach", "Mach number", true},
              {"alpha", "Incidence (°)", true},
              {"reynolds", "Reynolds number", false},
              {"turbulence", "Turbulence", false},
              {"sideslip", "Sideslip (°)", false},
              {"up", "Axis of lift", false},
              {"nodes", "Nodes", true},
              {"converged", "Converged", true},
              {"steps", "Steps", true},
              {"cl", "Lift coefficient", true},
              {"cd", "Drag coefficient", true},
              {"cd_pressure", "Pressure drag", false},
              {"cd_friction", "Friction drag", true},
              {"y_plus_max", "Largest y⁺", false},
              {"cm", "Moment coefficient", true},
              {"cy", "Side force coefficient", true},
              {"cm_roll", "Rolling moment", true},
              {"cm_yaw", "Yawing moment", true},
              {"error_l1", "L1 error", true},
              {"error_l2", "L2 error", true},
              {"error_linf", "Largest error", true},
              {"error_estimate", "Estimated error", true},
              {"q_min", "Least value", true},
              {"q_max", "Largest value", true},
              {"seconds", "Seconds", true},
              {"reason", "Reason for stopping", false},
              {"equation", "Equation", false},
              {"scheme", "Scheme", false},
              {"method", "Method", false},
              {"coarse_steps", "Steps on coarser meshes", false},
              {"local_steps", "Steps of few nodes alone", false},
              {"target_cl", "Target lift coefficient", false},
              {"target_solves", "Solves to reach it", false},
              {"explicit_cfl_limit", "Largest stable explicit CFL number", false},
              {"ill_conditioned_eigenvalues", "Ill-conditioned eigenvalues", false},
              {"krylov_iterations", "Krylov iterations", false},
              {"residual_drop", "Residual drop", false},
              {"elements", "Elements", false},
              {"ranks", "Ranks", false},
              {"simd", "Instruction set", false},
              {"entropy_min", "Least entropy deviation Σ", false},
              {"entropy_max", "Largest entropy deviation Σ", false},
              {"div_b", "Mean of |div B|", true},
              {"lorentz_factor_max", "Largest Lorentz factor", false},
              {"pressure_min", "Least pressure", false},
              {"pressure_max", "Largest pressure", false},
              {"sections", "Sections", false},
              {"probes", "Probes", false},
              {"station", "Station", false},
              {"chord", "Chord", false},
              {"pressure_pa", "Pressure (Pa)", false},
              {"temperature_k", "Temperature (K)", false},
              {"density_kg_m3", "Density (kg/m³)", false},
              {"speed_m_s", "Speed (m/s)", false},
              {"dynamic_pressure_pa", "Dynamic pressure (Pa)", false},
              {"per_metre_of_span", "Per metre of span", false},
              {"lift_n", "Lift (N)", false},
              {"drag_n", "Drag (N)", false},
              {"side_force_n", "Side force (N)", false},
              {"pitching_moment_nm", "Pitching moment (N m)", false},
              {"rolling_moment_nm", "Rolling moment (N m)", false},
              {"yawing_moment_nm", "Yawing moment (N m)", false},
              {"mass_flow_kg_s", "Mass flow out (kg/s)", false},
              {"total_pressure_pa", "Total pressure (Pa)", false},
              {"total_temperature_k", "Total temperature (K)", false},
              {"version", "Version", false},
              {"order", "Observed order", false},
              {"extrapolated", "Extrapolated", false},
              {"uncertainty", "Uncertainty", false},
              {"gci", "Grid convergence index", false},
              {"no_order", "Why there is no order", false},
              {"why_wide", "Why the interval is wide", false},
              {"far_field_error", "Added by the far field", false},
              {"study", "Meshes", false},
              {"sweep", "Points", false},
              {"spectrum", "Eigenvalues (real, imaginary)", false},
              {"compare", "Runs", false},
              {"adapt", "Cycles", false},
              {"adjoint", "Derivatives", false},
              {"dcl_dalpha", "Lift, per degree", false},
              {"dcd_dalpha", "Drag, per degree", false},
              {"dcl_dmach", "Lift, per unit Mach number", false},
              {"dcd_dmach", "Drag, per unit Mach number", false},
              {"boundaries", "Boundaries", false},
              {"options", "Options", false}};
enum { NUM_LABELS = sizeof labels / sizeof *labels };

const char *RdReportLabel(const char *key) {
  for (int i = 0; key && i < NUM_LABELS; i++)
    if (strcmp(labels[i].key, key) == 0) return labels[i].label;
  return key;
}

void RdReportPutValue(RdPage *page, const RdJson *value) {
  const int length = RdJsonLength(value);
  if (RdJsonString(value))
    RdPageText(page, RdJsonString(value));
  else if (RdJsonIsBool(value))
    RdPagePut(page, RdJsonIsTrue(value) ? "yes" : "no");
  else if (length == 0)
    RdPageNumber(page, RdJsonNumber(value), DIGITS);
  for (int i = 0; i < length && i < LONGEST_INLINE_LIST; i++) {
    RdPagePut(page, i ? ", " : "");
    RdPageText(page, RdJsonKeyAt(value, i));
    RdPagePut(page, RdJsonKeyAt(value, i) ? " " : "");
    RdReportPutValue(page, RdJsonAt(value, i));
  }
  if (length > LONGEST_INLINE_LIST) RdPagePrint(page, " and %d more", length - LONGEST_INLINE_LIST);
}

static void PutHeading(RdPage *page, const char *text) {
  RdPagePut(page, "<th>");
  RdPageText(page, text);
  RdPagePut(page, "</th>");
}

static void PutCell(RdPage *page, const RdJson *value) {
  RdPagePut(page, "<td>");
  RdReportPutValue(page, value);
  RdPagePut(page, "</td>");
}

static void PutRow(RdPage *page, const char *name, const RdJson *value) {
  RdPagePut(page, "<tr>");
  PutHeading(page, name);
  PutCell(page, value);
  RdPagePut(page, "</tr>\n");
}

static void BeginTable(RdPage *page, const char *class, const char *caption) {
  RdPagePrint(page, "<div class=\"%s\"><table><caption>", class);
  RdPageText(page, caption);
  RdPagePut(page, "</caption>\n");
}

static bool AnyHas(const RdJson *list, const char *key) {
  for (int i = 0; i < RdJsonLength(list); i++)
    if (RdJsonGet(RdJsonAt(list, i), key)) return true;
  return false;
}

/* A list of solves shows the chosen columns; any other list of objects, those of its first. */
static void PutColumns(RdPage *page, const RdJson *list) {
  const RdJson *first = RdJsonAt(list, 0);
  const bool solves = AnyHas(list, "converged") || AnyHas(list, "nodes") || AnyHas(list, "residual_history");
  const char *keys[NUM_LABELS];
  int count = 0;
  for (int i = 0; i < NUM_LABELS; i++) {
    const char *key = !solves ? RdJsonKeyAt(first, i) : labels[i].column ? labels[i].key : NULL;
    if (key && AnyHas(list, key)) keys[count++] = key;
  }
  RdPagePut(page, "<tr>");
  for (int k = 0; k < count; k++) PutHeading(page, RdReportLabel(keys[k]));
  for (int i = 0; i < RdJsonLength(list); i++) {
    RdPagePut(page, "</tr>\n<tr>");
    for (int k = 0; k < count; k++) {
      const RdJson *value = RdJsonGet(RdJsonAt(list, i), keys[k]), *solve = RdJsonGet(value, "solve");
      PutCell(page, solve ? solve : value);
    }
  }
  RdPagePut(page, "</tr>");
}

void RdReportPutTable(RdPage *page, const char *key, const RdJson *json) {
  if (RdJsonLength(json) == 0) return;
  const bool isObject = RdJsonKeyAt(json, 0), columns = !isObject && RdJsonKeyAt(RdJsonAt(json, 0), 0);
  const bool plainNames = strcmp(key, "boundaries") == 0 || strcmp(key, "options") == 0 || strcmp(key, "seconds") == 0;
  BeginTable(page, columns ? "columns" : "pairs", RdReportLabel(key));
  if (columns) PutColumns(page, json);
  for (int i = 0; !columns && i < RdJsonLength(json); i++) {
    char number[16];
    snprintf(number, sizeof number, "%d", i + 1);
    const char *name = isObject ? RdJsonKeyAt(json, i) : number;
    PutRow(page, plainNames ? name : RdReportLabel(name), RdJsonAt(json, i));
  }
  RdPagePut(page, "</table></div>\n");
}

void RdReportPutMatrix(RdPage *page, const RdJson *summary, const char *caption, const char *const keys[]) {
  const RdJson *rows = RdJsonGet(summary, keys[0]);
  if (RdJsonLength(rows) == 0) return;
  BeginTable(page, "columns", caption);
  for (int i = -1; i < RdJsonLength(rows); i++) {
    const char *name = i < 0 ? "" : RdJsonKeyAt(rows, i);
    RdPagePut(page, "<tr>");
    PutHeading(page, RdReportLabel(name));
    for (const char *const *key = keys; *key; key++) {
      if (RdJsonLength(RdJsonGet(summary, *key)) == 0) continue;
      if (i < 0)
        PutHeading(page, RdReportLabel(*key));
      else
        PutCell(page, RdJsonGet(RdJsonGet(summary, *key), name));
    }
    RdPagePut(page, "</tr>\n");
  }
  RdPagePut(page, "</table></div>\n");
}

void RdReportPutScalars(RdPage *page, const RdJson *summary) {
  BeginTable(page, "pairs", "Result");
  for (int i = 0; i < RdJsonLength(summary); i++)
    if (RdJsonLength(RdJsonAt(summary, i)) == 0)
      PutRow(page, RdReportLabel(RdJsonKeyAt(summary, i)), RdJsonAt(summary, i));
  RdPagePut(page, "</table></div>\n");
}

void RdReportPutSi(RdPage *page, const RdReport *report) {
  const RdJson *si = RdJsonGet(report->summary, "si"), *openings = RdJsonGet(si, "openings");
  if (si) RdReportPutScalars(page, si);
  for (int i = 0; i < RdJsonLength(openings); i++) {
    const RdJson *opening = RdJsonAt(openings, i);
    BeginTable(page, "pairs", RdJsonKeyAt(openings, i));
    for (int k = 0; k < RdJsonLength(opening); k++)
      PutRow(page, RdReportLabel(RdJsonKeyAt(opening, k)), RdJsonAt(opening, k));
    RdPagePut(page, "</table></div>\n");
  }
}
