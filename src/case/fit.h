/* The stage that fits a mesh to its boundary conditions, each change with a note: a wall inside the fluid gets two
   sides, the sides of a cut are joined, a slab is solved as its 2D mesh, and periodic pairs are matched. */
#pragma once

#include "case/domain.h"
#include "case/settings.h"

/* Collective. Takes the domain's share as it was read, and fills in all but `part`. A mesh that needs any of those
   changes is made whole. For a slab the settings become those of its 2D mesh. */
PetscErrorCode RdDomainFit(RdSettings *settings, RdDomain *domain);

/* The settings as the user gave them, for the 3D mesh of a slab. */
RdSettings RdSettingsAsGiven(const RdSettings *settings);
