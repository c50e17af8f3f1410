/* Charts of the pressure on the walls: round an airfoil, and on the cuts and along the span of a wing. */
#include <math.h>
#include <stdio.h>

#include "mesh/wall_cut.h"
#include "output/report/chart.h"
#include "output/report/parts.h"
#include "output/report/view.h"

enum { MOST_CUTS = 7, LOAD_STATIONS = 48 };

/* The critical pressure is drawn if it lies no further than this share of the curves' range above their peak. */
static const double criticalReach = 0.6;

/* Adds `count` nodes of a run from its `first`, going round if it is closed. */
static void AddStretch(RdChart *chart, const RdReport *report, const double *values, const RdWallOrder *order, int run,
                       int first, int count) {
  const int begin = order->runStart[run], length = order->runStart[run + 1] - begin;
  for (int i = first; i < first + count; i++) {
    const int node = order->nodes[begin + i % length];
    RdChartPoint(chart, report->mesh->coords[2 * (size_t)node], values[node]);
  }
  RdChartPoint(chart, NAN, NAN);
}

/* A loop has the fluid on its left, so it runs forward along its lower surface. */
static void AddSurfaces(RdChart *chart, const RdReport *report, const double *values, const RdWallOrder *order, int run,
                        const char *name) {
  const int *nodes = order->nodes + order->runStart[run], count = order->runStart[run + 1] - order->runStart[run];
  const double *coords = report->mesh->coords;
  int nose = 0, tail = 0;
  for (int i = 0; i < count; i++) {
    if (coords[2 * (size_t)nodes[i]] < coords[2 * (size_t)nodes[nose]]) nose = i;
    if (coords[2 * (size_t)nodes[i]] > coords[2 * (size_t)nodes[tail]]) tail = i;
  }
  for (int lower = 0; lower < 2; lower++) {
    const int from = lower ? tail : nose, to = lower ? nose : tail;
    char label[RD_NAME_LENGTH + 16];
    snprintf(label, sizeof label, "%s %s", lower ? "lower" : "upper", name ? name : "surface");
    RdChartSeries(chart, RD_SERIES_LINE, label);
    AddStretch(chart, report, values, order, run, from, (to - from + count) % count + 1);
  }
}

static void AddWallCurves(RdChart *chart, const RdReport *report, const double *values) {
  const RdMeshData *mesh = report->mesh;
  RdWallOrder order;
  RdError error;
  if (!RdWallOrderCreate(mesh, report->isWall, &order, &error)) chart->page->failed = true;
  for (int run = 0; run < order.numRuns; run++) {
    const int marker = order.runMarker[run], count = order.runStart[run + 1] - order.runStart[run];
    const bool named = marker >= 0 && order.runMarker[0] != order.runMarker[order.numRuns - 1];
    const bool first = run == 0 || marker != order.runMarker[run - 1];
    const bool alone = first && (run + 1 == order.numRuns || marker != order.runMarker[run + 1]);
    const char *name = named ? mesh->markers[marker].name : NULL;
    if (alone && order.runClosed[run]) {
      AddSurfaces(chart, report, values, &order, run, name);
      continue;
    }
    if (first) RdChartSeries(chart, RD_SERIES_LINE, name);
    AddStretch(chart, report, values, &order, run, 0, count + order.runClosed[run]);
  }
  RdWallOrderDestroy(&order);
}

static bool IsWing(const RdReport *report) { return report->mesh->dim == 3 && report->spanAxis && !report->duct; }

/* A wing's cuts are drawn on their own chords. */
static void AddCut(RdChart *chart, const RdReport *report, const double *values, int axis, double station) {
  RdWallCut cut;
  char label[64];
  if (!RdWallCutCreate(report->mesh, report->isWall, axis, station, &cut)) chart->page->failed = true;
  snprintf(label, sizeof label, "%c = %.4g", "xyz"[axis], station);
  RdChartSeries(chart, RD_SERIES_LINE, label);
  for (int run = 0; run < cut.order.numRuns; run++) {
    const int begin = cut.order.runStart[run], count = cut.order.runStart[run + 1] - begin;
    for (int i = 0; i < count + cut.order.runClosed[run]; i++) {
      const int point = cut.order.nodes[begin + i % count];
      const double x = cut.outline.coords[2 * (size_t)point];
      RdChartPoint(chart, !IsWing(report) ? x : (x - cut.nose[0]) / RdCutChord(&cut), RdCutValue(&cut, point, values));
    }
    RdChartPoint(chart, NAN, NAN);
  }
  RdWallCutDestroy(&cut);
}

/* Those of -rd_sections, evenly thinned if they are many; or else three. */
static void AddCuts(RdChart *chart, const RdReport *report, const double *values) {
  static const double shares[] = {0.2, 0.55, 0.9};
  const RdJson *sections = RdJsonGet(report->summary, "sections");
  const int axis = report->spanAxis ? report->spanAxis : RdViewCreate(report, 0, 0, 1, 1).up;
  const int given = RdJsonLength(sections), shown = given < MOST_CUTS ? given : MOST_CUTS;
  double extent[2];
  RdWallExtent(report->mesh, report->isWall, axis, extent);
  for (int i = 0; i < shown; i++)
    AddCut(chart, report, values, axis,
           RdJsonNumberOf(RdJsonAt(sections, i ? i * (given - 1) / (shown - 1) : 0), "station"));
  const double root = fabs(extent[0]) <= fabs(extent[1]) ? extent[0] : extent[1], tip = extent[0] + extent[1] - root;
  for (int i = 0; !given && i < 3; i++) AddCut(chart, report, values, axis, root + shares[i] * (tip - root));
}

void RdReportAddWallValues(RdChart *chart, const RdReport *report, const double *values) {
  chart->xTitle = IsWing(report) ? "x / chord" : "x";
  (report->mesh->dim == 3 ? AddCuts : AddWallCurves)(chart, report, values);
}

static void AddCritical(RdChart *chart, double cp) {
  double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
  for (int k = 0; k < 2 * chart->numPoints; k++) {
    low[k % 2] = fmin(low[k % 2], chart->points[k / 2][k % 2]);
    high[k % 2] = fmax(high[k % 2], chart->points[k / 2][k % 2]);
  }
  if (!(cp >= low[1] - criticalReach * (high[1] - low[1]))) return;
  RdChartSeries(chart, RD_SERIES_GUIDE, "critical");
  RdChartPoint(chart, low[0], cp);
  RdChartPoint(chart, high[0], cp);
}

/* The stations crowd toward the ends, where the load falls steeply. */
static void DrawSpanLoad(RdPage *page, const RdReport *report) {
  const int axis = report->spanAxis;
  double extent[2], stations[LOAD_STATIONS], chords[LOAD_STATIONS], lifts[LOAD_STATIONS], area = 0;
  RdWallExtent(report->mesh, report->isWall, axis, extent);
  for (int i = 0; i < LOAD_STATIONS; i++) {
    const double angle = M_PI * (i + 0.5) / LOAD_STATIONS;
    RdWallCut cut;
    stations[i] = extent[0] + (extent[1] - extent[0]) * (1 - cos(angle)) / 2;
    if (!RdWallCutCreate(report->mesh, report->isWall, axis, stations[i], &cut)) page->failed = true;
    chords[i] = RdCutChord(&cut);
    lifts[i] = page->failed ? NAN : RdWallCutForces(&cut, report->cp, RdJsonNumberOf(report->summary, "alpha")).cl;
    area += chords[i] * sin(angle) * M_PI / (2 * LOAD_STATIONS); /* over the span */
    RdWallCutDestroy(&cut);
  }
  RdChart chart = {.page = page,
                   .caption = "The span load, from the pressure.",
                   .xTitle = axis == 1 ? "y" : "z",
                   .yTitle = "Lift of a section"};
  for (int load = 1; load >= 0; load--) {
    RdChartSeries(&chart, RD_SERIES_LINE, load ? "cl × chord / mean chord" : "cl");
    for (int i = 0; i < LOAD_STATIONS; i++) RdChartPoint(&chart, stations[i], lifts[i] * (load ? chords[i] / area : 1));
  }
  RdChartSeries(&chart, RD_SERIES_GUIDE, NULL);
  RdChartPoint(&chart, extent[0], 0);
  RdChartPoint(&chart, extent[1], 0);
  RdChartFinish(&chart);
}

void RdReportDrawPressure(RdPage *page, const RdReport *report) {
  if (!report->mesh || report->mesh->dim == 1 || !report->cp || !RdReportHasWall(report)) return;
  const bool solid = report->mesh->dim == 3;
  char caption[160];
  const int length =
      snprintf(caption, sizeof caption, "Pressure on %sthe walls, with suction upwards.", solid ? "sections of " : "");
  RdChart chart = {.page = page, .caption = caption, .yTitle = "Pressure coefficient", .yDownward = true};
  RdReportAddWallValues(&chart, report, report->cp);
  if (report->wallName) {
    chart.caption = "Along the walls.";
    chart.yTitle = report->wallName;
    chart.yDownward = false;
  }
  if (report->criticalCp < 0) {
    snprintf(caption + length, sizeof caption - length, " The flow is sonic at −%.3f.", -report->criticalCp);
    AddCritical(&chart, report->criticalCp);
  }
  RdChartFinish(&chart);
  if (IsWing(report) && !report->wallName) DrawSpanLoad(page, report);
}
