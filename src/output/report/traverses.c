/* Charts of the field along a path: down a duct, and from probe to probe. */
#include <math.h>
#include <stdio.h>

#include "output/report/chart.h"
#include "output/report/parts.h"

enum { MOST_MARKS = 60 };

void RdReportDrawDuct(RdPage *page, const RdReport *report) {
  const RdDuctPlanes *duct = report->duct;
  double peak = -INFINITY;
  if (!duct) return;
  RdChart chart = {.page = page,
                   .caption = "Along the duct, on planes across that axis.",
                   .xTitle = (const char *[]){"x", "y", "z"}[duct->axis],
                   .yTitle = report->fieldName};
  for (int largest = 0; largest < 2; largest++) {
    RdChartSeries(&chart, RD_SERIES_LINE, largest ? "largest" : "mean by area");
    for (int p = 0; p < RD_DUCT_PLANES; p++) {
      const double value = largest ? duct->largest[p] : duct->sum[p] / duct->area[p];
      RdChartPoint(&chart, RdDuctStation(duct, p), isfinite(value) ? value : NAN);
      peak = fmax(peak, duct->largest[p]);
    }
  }
  if (report->fieldIsSpeed && peak > 1) {
    RdChartSeries(&chart, RD_SERIES_GUIDE, NULL);
    RdChartPoint(&chart, duct->ends[0], 1);
    RdChartPoint(&chart, duct->ends[1], 1);
  }
  RdChartFinish(&chart);
}

/* Against the one coordinate that changes, or else the length of the path. */
void RdReportDrawProbes(RdPage *page, const RdReport *report) {
  static const char *const axes[] = {"x", "y", "z"};
  const RdJson *list = RdJsonGet(report->summary, "probes");
  const int count = RdJsonLength(list);
  int changing = 0, axis = 0;
  if (count < 2 || !report->mesh || !report->fieldKey) return;
  for (int d = 0; d < 3; d++) {
    double spread = 0;
    for (int p = 1; p < count; p++)
      spread =
          fmax(spread, fabs(RdJsonNumberOf(RdJsonAt(list, p), axes[d]) - RdJsonNumberOf(RdJsonAt(list, 0), axes[d])));
    changing += spread > 0;
    if (spread > 0) axis = d;
  }
  RdChart chart = {.page = page,
                   .caption = "At the probes, in their order.",
                   .xTitle = changing == 1 ? axes[axis] : "Distance from probe to probe",
                   .yTitle = report->fieldName};
  double distance = 0;
  RdChartSeries(&chart, count <= MOST_MARKS ? RD_SERIES_MARKED_LINE : RD_SERIES_LINE, NULL);
  for (int p = 0; p < count; p++) {
    const RdJson *probe = RdJsonAt(list, p), *before = RdJsonAt(list, p ? p - 1 : 0);
    double leg = 0;
    for (int d = 0; d < 3 && RdJsonGet(probe, axes[d]); d++)
      leg = hypot(leg, RdJsonNumberOf(probe, axes[d]) - RdJsonNumberOf(before, axes[d]));
    distance += leg;
    RdChartPoint(&chart, changing == 1 ? RdJsonNumberOf(probe, axes[axis]) : distance,
                 RdJsonNumberOf(probe, report->fieldKey));
  }
  RdChartFinish(&chart);
}
