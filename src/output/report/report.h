/* report.html: one self-contained page of results and plots. */
#pragma once

#include <stdio.h>

#include "mesh/window.h"
#include "output/report/contents.h"

/* `data` is an RdReport. Returns false if memory runs out or the stream fails. */
bool RdWriteReport(FILE *file, const void *data);

/* What the contours of a 2D report will show. Only its `mesh` and `isWall` are read, and the boundary is enough. */
RdWindow RdReportWindow(const RdReport *report);
