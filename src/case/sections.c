#include "case/sections.h"

#include "base/reporting/messages.h"
#include "mesh/wall_cut.h"
#include "output/csv.h"

enum { MOST_PRINTED = 8 };

/* [patch], to be freed; NULL if memory runs out. */
static bool *FindWalls(const RdFlow *flow, const RdDomain *domain) {
  bool *isWall = calloc((size_t)domain->rim.mesh.numPatches + 1, sizeof *isWall);
  for (int p = 0; isWall && p < domain->rim.mesh.numPatches; p++)
    isWall[p] = RdBoundaryCarriesForce(flow->patchKinds[p]);
  return isWall;
}

/* The cut is to be destroyed whatever the result. */
static bool Cut(const RdFlow *flow, const RdDomain *domain, int section, RdWallCut *cut, RdError *error) {
  bool *isWall = FindWalls(flow, domain);
  *cut = (RdWallCut){0};
  const bool ok = isWall && RdWallCutCreate(&domain->rim.mesh, isWall, RdSpanAxis(flow->settings),
                                            flow->settings->sections[section], cut);
  free(isWall);
  return ok || RdFail(error, RD_OUT_OF_MEMORY);
}

static bool FailToMeet(const RdFlow *flow, const RdDomain *domain, double station, RdError *error) {
  const int axis = RdSpanAxis(flow->settings);
  bool *isWall = FindWalls(flow, domain);
  double extent[2];
  if (!isWall) return RdFail(error, RD_OUT_OF_MEMORY);
  RdWallExtent(&domain->rim.mesh, isWall, axis, extent);
  free(isWall);
  if (extent[0] > extent[1]) return RdFail(error, "-rd_sections: there is no wall to cut; name one in -rd_wall");
  return RdFail(error,
                "-rd_sections: the plane %c = %g cuts no wall; the walls span %c from %g to %g, so give stations "
                "there, or check -rd_up",
                'x' + axis, station, 'x' + axis, extent[0], extent[1]);
}

bool RdSectionsCheck(const RdFlow *flow, const RdDomain *domain, RdError *error) {
  if (!flow->settings->numSections) return true;
  if (!RdLawHasForces(flow->settings->equation))
    return RdFail(error, "-rd_sections needs a wall pressure, which -rd_equation %s has not; remove it",
                  flow->settings->equation->name);
  if (domain->rim.mesh.dim < 3)
    return RdFail(error, "-rd_sections is for flow in 3D; remove it, as surface.csv holds this one section");
  for (int k = 0; k < flow->settings->numSections; k++) {
    RdWallCut cut;
    const bool ok = Cut(flow, domain, k, &cut, error) &&
                    (RdCutChord(&cut) > 0 || FailToMeet(flow, domain, flow->settings->sections[k], error));
    RdWallCutDestroy(&cut);
    if (!ok) return false;
  }
  return true;
}

static RdJson *Describe(const RdFlow *flow, double station, const RdWallCut *cut, const RdField *cp) {
  RdJson *section = RdJsonObject();
  RdJsonSetNumber(section, "station", station);
  RdJsonSetNumber(section, "chord", RdCutChord(cut));
  if (!cp) return section;
  const RdCutForces forces = RdWallCutForces(cut, cp->values, flow->settings->alpha);
  RdJsonSetNumber(section, "cl", forces.cl);
  RdJsonSetNumber(section, "cd_pressure", forces.cd);
  RdJsonSetNumber(section, "cm", forces.cm);
  return section;
}

bool RdSummaryAddSections(const RdFlow *flow, const RdDomain *domain, const RdFields *fields, RdJson *summary,
                          RdError *error) {
  bool ok = true;
  if (flow->settings->numSections) RdJsonSet(summary, "sections", RdJsonArray());
  for (int k = 0; ok && k < flow->settings->numSections; k++) {
    RdWallCut cut;
    ok = Cut(flow, domain, k, &cut, error);
    if (ok)
      RdJsonSet(RdJsonGet(summary, "sections"), NULL, Describe(flow, flow->settings->sections[k], &cut, fields->cp));
    RdWallCutDestroy(&cut);
  }
  return ok;
}

void RdPrintSections(const RdJson *summary) {
  const RdJson *list = RdJsonGet(summary, "sections");
  for (int k = 0; k < RdJsonLength(list) && k < MOST_PRINTED; k++) {
    const RdJson *section = RdJsonAt(list, k);
    RdPrint("%-11s at %g: chord %.5g", k ? "" : "sections", RdJsonNumberOf(section, "station"),
            RdJsonNumberOf(section, "chord"));
    if (RdJsonGet(section, "cl"))
      RdPrint("  cl %.5f  pressure cd %.5f  cm %.5f", RdJsonNumberOf(section, "cl"),
              RdJsonNumberOf(section, "cd_pressure"), RdJsonNumberOf(section, "cm"));
    RdPrint("\n");
  }
  if (RdJsonLength(list) > MOST_PRINTED)
    RdPrint("            and %d more in summary.json\n", RdJsonLength(list) - MOST_PRINTED);
}

static void WriteCut(FILE *file, const RdSectionTable *table, double station, const RdWallCut *cut) {
  const int axis = RdSpanAxis(table->flow->settings);
  const RdWallOrder *order = &cut->order;
  for (int run = 0; run < order->numRuns; run++)
    for (int i = order->runStart[run]; i < order->runStart[run + 1]; i++) {
      const int point = order->nodes[i], marker = order->runMarker[run];
      const double *x = cut->outline.coords + 2 * (size_t)point;
      fprintf(file, "%.12g,", station);
      RdCsvText(file, marker < 0 ? "" : cut->outline.markers[marker].name);
      fprintf(file, ",%.12g,%.12g,%.12g,%.12g", x[0], axis == 1 ? station : x[1], axis == 1 ? x[1] : station,
              (x[0] - cut->nose[0]) / RdCutChord(cut));
      for (int c = 0; c < table->fields->numWallColumns; c++)
        fprintf(file, ",%.12g", RdCutValue(cut, point, table->fields->wallColumns[c]->values));
      fputc('\n', file);
    }
}

bool RdWriteSections(FILE *file, const void *data) {
  const RdSectionTable *table = data;
  const RdSettings *settings = table->flow->settings;
  RdError ignored;
  bool ok = true;
  fputs("station,marker,x,y,z,x_over_chord", file);
  for (int c = 0; c < table->fields->numWallColumns; c++) fprintf(file, ",%s", table->fields->wallColumns[c]->name);
  fputc('\n', file);
  for (int k = 0; ok && k < settings->numSections; k++) {
    RdWallCut cut;
    ok = Cut(table->flow, table->domain, k, &cut, &ignored);
    if (ok) WriteCut(file, table, settings->sections[k], &cut);
    RdWallCutDestroy(&cut);
  }
  return ok && !ferror(file);
}
