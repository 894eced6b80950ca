#include "input/rotation.h"

#include <posdiv/rotation.h>

bool rotation_read(const document *doc, const constants *known, rotation_options *rotation) {
  static const choice azimuths[] = {{"y", POSDIV_AZIMUTH_Y}, {"z", POSDIV_AZIMUTH_Z}, {NULL, 0}};
  const setting *shear = value_unless_off(document_find(doc, "rotation", "shear"));
  *rotation = (rotation_options){.box = shear != NULL, .azimuth = POSDIV_AZIMUTH_Y};
  if (!document_find(doc, "rotation", NULL))
    return true;
  const setting *omega = document_require(doc, "rotation", "omega");
  return omega && value_number(omega, known, &rotation->omega) &&
         value_number(shear, known, &rotation->shear) &&
         value_choice(document_find(doc, "rotation", "azimuth"), azimuths, &rotation->azimuth);
}
