/* Figures of the mesh and what lives on it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "output/report/chart.h"
#include "output/report/parts.h"
#include "output/report/report.h"
#include "output/report/view.h"

enum { WIDTH = 520, LEFT = 62, TOP = 12, WINDOW_WIDTH = 372, WINDOW_HEIGHT = 320, BAR_WIDTH = 12, LEAST_BAR = 130 };
enum { MOST_NUMBERED = 12, SONIC_BYTES = 100000, CONTOUR_BYTES = 800000, MESH_BYTES = 2000000 };

static const char *FieldName(const RdReport *report) { return report->fieldName ? report->fieldName : "Solution"; }

static double BarHeight(const RdView *view) { return fmax(LEAST_BAR, view->y.start - view->y.end); }

/* An inner SVG clips what is drawn in it to the window. */
static void BeginWindow(RdPage *page, const RdView *view, double height) {
  RdPageBeginFigure(page, WIDTH, (int)fmax(TOP + height + 8, view->y.start + 48));
  RdPagePrint(page, "<svg x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\">\n", view->x.start, view->y.end,
              view->x.end - view->x.start, view->y.start - view->y.end);
}

static void EndWindow(RdPage *page, const RdView *view) {
  RdPagePut(page, "</svg>");
  RdAxesDraw(page, &view->x, &view->y, false);
}

static void DrawColorBar(RdPage *page, const RdView *view, const RdBands *bands, const char *name) {
  const double left = view->x.end + 12, height = BarHeight(view), each = height / bands->count;
  const double step = RdRoundStep(0.999 * bands->step * fmax(1, 26 / each)); /* between labels */
  for (int band = 0; band < bands->count; band++)
    RdPagePrint(page, "<rect x=\"%.1f\" y=\"%d\" width=\"%d\" height=\"%.1f\" fill=\"#%06x\"/>", left, TOP, BAR_WIDTH,
                height - band * each, RdBandsColor(bands, band));
  double widest = 0;
  const double first = ceil(bands->first * bands->step / step - 1e-6);
  for (int i = 0; i <= bands->count; i++) {
    const double value = (first + i) * step, y = TOP + height - each * (value / bands->step - bands->first);
    if (y < TOP - 0.01) break;
    RdPagePrint(page, "<path d=\"M%.1f %.1fh3\" stroke=\"#333\" stroke-width=\".8\"/>", left + BAR_WIDTH, y);
    widest = fmax(widest, RdAxisLabel(page, left + BAR_WIDTH + 5, y + 4, "start", value, step));
  }
  RdPageUprightLabel(page, fmin(WIDTH - 4, left + BAR_WIDTH + widest + 24), TOP + height / 2, name);
}

static void DrawCurve(RdPage *page, const RdReport *report) {
  const RdMeshData *mesh = report->mesh;
  RdChart chart = {.page = page, .caption = "The solution along the line.", .xTitle = "x", .yTitle = FieldName(report)};
  int *right = RdPageAllocate(page, mesh->numNodes, sizeof(int)); /* one more than each node's right neighbour */
  RdChartSeries(&chart, RD_SERIES_LINE, NULL);
  for (size_t c = 0; right && c < (size_t)mesh->numCells; c++) right[mesh->cells[2 * c]] = mesh->cells[2 * c + 1] + 1;
  for (int f = 0; right && f < mesh->numFaces; f++) {
    if (!right[mesh->faces[f]]) continue;
    for (int node = mesh->faces[f]; node >= 0; node = right[node] - 1)
      RdChartPoint(&chart, mesh->coords[node], report->field[node]);
    RdChartPoint(&chart, NAN, NAN);
  }
  free(right);
  RdChartFinish(&chart);
}

/* In 3D the range of the colours is that on the faces shown, from both sides. */
static RdBands FitBands(RdPage *page, const RdReport *report, const RdSheet *sheets) {
  if (report->mesh->dim == 2) return RdBandsFit(&sheets[0], report->field);
  double *shown = RdPageAllocate(page, sheets[0].numNodes, sizeof(double));
  if (!shown) return (RdBands){0};
  for (int node = 0; node < sheets[0].numNodes; node++) shown[node] = NAN;
  for (const RdSheet *sheet = sheets; sheet < sheets + 2; sheet++)
    for (size_t i = 0; i < 3 * (size_t)sheet->numTriangles; i++)
      shown[sheet->triangles[i]] = report->field[sheet->triangles[i]];
  const RdBands bands = RdBandsFit(&sheets[0], shown);
  free(shown);
  return bands;
}

/* Numbered, unless they are too many to read. */
static void MarkProbes(RdPage *page, const RdReport *report, const RdView *view) {
  const RdJson *probes = RdJsonGet(report->summary, "probes");
  const bool inPlane = report->mesh->dim == 2 && !RdJsonGet(RdJsonAt(probes, 0), "z");
  for (int p = 0; inPlane && p < RdJsonLength(probes); p++) {
    const double x = RdAxisPixel(&view->x, RdJsonNumberOf(RdJsonAt(probes, p), "x"));
    const double y = RdAxisPixel(&view->y, RdJsonNumberOf(RdJsonAt(probes, p), "y"));
    if (x < view->x.start || x > view->x.end || y < view->y.end || y > view->y.start) continue;
    RdPagePrint(page, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"#fff\" stroke=\"#111\"/>", x, y);
    if (RdJsonLength(probes) <= MOST_NUMBERED)
      RdPagePrint(page,
                  "<text x=\"%.1f\" y=\"%.1f\" font-size=\"11\" stroke=\"#fff\" stroke-width=\"2.5\" "
                  "paint-order=\"stroke\">%d</text>",
                  x + 5, y + 9, p + 1);
  }
}

static void DrawContours(RdPage *page, const RdReport *report, const char *subject) {
  RdView view = RdViewCreate(report, LEFT, TOP, WINDOW_WIDTH, WINDOW_HEIGHT);
  RdSheet sheets[2] = {0};
  const int numSides = report->mesh->dim - 1;
  for (int s = 0; s < numSides; s++, view.side = -1) sheets[s] = RdViewProject(page, &view, report, report->mesh);
  const RdBands bands = page->failed ? (RdBands){0} : FitBands(page, report, sheets);
  for (int s = 0; s < numSides; s++) {
    char caption[160];
    const int length =
        numSides == 1
            ? snprintf(caption, sizeof caption, "Contours, at intervals of %g.", bands.step)
            : snprintf(caption, sizeof caption, "%s on the %s that face %s%c, at intervals of %g.", subject,
                       RdReportHasWall(report) ? "walls" : "boundaries", s ? "−" : "+", "xyz"[view.depth], bands.step);
    if (sheets[s].numTriangles > 0 && !page->failed) {
      BeginWindow(page, &view, BarHeight(&view));
      RdSheetDrawContours(page, &sheets[s], report->field, &bands, CONTOUR_BYTES);
      if (report->fieldIsSpeed && RdSheetDrawLevel(page, &sheets[s], report->field, 1, SONIC_BYTES))
        snprintf(caption + length, sizeof caption - length, " The white line is at 1.");
      EndWindow(page, &view);
      MarkProbes(page, report, &view);
      DrawColorBar(page, &view, &bands, FieldName(report));
      RdPageEndFigure(page, caption);
    }
    RdViewRelease(report->mesh, &sheets[s]);
  }
}

/* On the walls of a solid it is the pressure that tells, and a viscous flow has no speed there. */
void RdReportDrawField(RdPage *page, const RdReport *report) {
  if (!report->mesh || !report->field) return;
  if (report->mesh->dim == 1) {
    DrawCurve(page, report);
  } else if (report->mesh->dim == 3 && report->cp && !report->wallName && RdReportHasWall(report)) {
    RdReport onWalls = *report;
    onWalls.field = report->cp;
    onWalls.fieldName = "Pressure coefficient";
    onWalls.fieldIsSpeed = false;
    DrawContours(page, &onWalls, onWalls.fieldName);
  } else {
    DrawContours(page, report, "Contours");
  }
}

RdWindow RdReportWindow(const RdReport *report) {
  const RdView view = RdViewCreate(report, LEFT, TOP, WINDOW_WIDTH, WINDOW_HEIGHT);
  const double pixel = (view.x.high - view.x.low) / (view.x.end - view.x.start);
  return (RdWindow){{view.x.low, view.y.low}, {view.x.high, view.y.high}, pixel};
}

void RdReportDrawCycleMeshes(RdPage *page, const RdReport *report) {
  if (!report->mesh || report->mesh->dim == 1 || report->numCycleMeshes < 1) return;
  const RdView view = RdViewCreate(report, LEFT, TOP, WIDTH - LEFT - 20, WINDOW_HEIGHT);
  for (int cycle = 0; cycle < report->numCycleMeshes; cycle++) {
    const RdMeshData *mesh = &report->cycleMeshes[cycle];
    RdSheet sheet = RdViewProject(page, &view, report, mesh);
    char caption[64];
    snprintf(caption, sizeof caption, "Mesh %d of %d: %d nodes.", cycle + 1, report->numCycleMeshes, mesh->numNodes);
    BeginWindow(page, &view, 0);
    RdSheetDrawMesh(page, &sheet, MESH_BYTES / report->numCycleMeshes);
    EndWindow(page, &view);
    RdPageEndFigure(page, caption);
    RdViewRelease(mesh, &sheet);
  }
}
