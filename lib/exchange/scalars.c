/* Naming a mesh's passive scalars. */
#include <posdiv/exchange.h>
#include <posdiv/scalars.h>

#include "core/error.h"
#include "exchange/potential.h"
#include "mesh/mesh.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static posdiv_status check_name(const char *const *names, int index) {
  static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  const char *const name = names[index];
  PD_REQUIRE(name != NULL, "the name of scalar %d is NULL", index);
  PD_REQUIRE(name[0] != '\0' && !isdigit((unsigned char)name[0]) &&
                 name[strspn(name, letters)] == '\0' && strlen(name) < PD_SCALAR_NAME_SIZE,
             "'%.80s' cannot name a scalar: use up to %d letters, digits and _, and no digit first",
             name, PD_SCALAR_NAME_SIZE - 1);
  for (int other = 0; other < index; ++other)
    PD_REQUIRE(strcmp(name, names[other]) != 0, "two scalars have the name '%s'", name);
  PD_REQUIRE(strcmp(name, PD_POTENTIAL_NAME) != 0,
             "'%s' cannot name a scalar, as a snapshot may have a dataset of that name", name);
  for (int q = 0; posdiv_quantity_name((posdiv_quantity)q) != NULL; ++q)
    PD_REQUIRE(strcmp(name, posdiv_quantity_name((posdiv_quantity)q)) != 0,
               "'%s' cannot name a scalar, as a snapshot has a dataset of that name", name);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_scalars(posdiv_mesh *mesh, int count, const char *const *names) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE(!mesh->in_use, "the scalars cannot change once the mesh has a state or an operator");
  PD_REQUIRE(count >= 0 && count <= POSDIV_MAX_SCALARS,
             "there are %d scalars; there may be 0 to %d", count, POSDIV_MAX_SCALARS);
  if (count > 0)
    PD_REQUIRE_POINTER(names);
  for (int s = 0; s < count; ++s)
    PD_TRY(check_name(names, s));
  for (int s = 0; s < count; ++s)
    (void)snprintf(mesh->scalar_names[s], sizeof mesh->scalar_names[s], "%s", names[s]);
  mesh->scalars = count;
  return POSDIV_OK;
}

const char *posdiv_mesh_scalar_name(const posdiv_mesh *mesh, int scalar) {
  return mesh != NULL && scalar >= 0 && scalar < mesh->scalars ? mesh->scalar_names[scalar] : NULL;
}
