/* The XDMF file that opens snapshots as a series. Every mesh is a 3DRectMesh with explicit
 * coordinates, the one form on whose axes all readers agree. */
#include <posdiv/io.h>

#include "core/error.h"
#include "io/replace.h"
#include "io/snapshot.h"
#include "mesh/mesh.h"
#include "physics/variables.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  pd_replacement file;
  int descriptor;
  posdiv_status status; /* the first failure */
  size_t used;
  char buffer[8192];
} output;

enum { LONGEST_PIECE = 256 };

static void drain(output *out) {
  if (out->status == POSDIV_OK)
    out->status = pd_replacement_append(&out->file, out->descriptor, out->buffer, out->used);
  out->used = 0;
}

__attribute__((format(printf, 2, 3))) static void put(output *out, const char *format, ...) {
  if (out->used + LONGEST_PIECE > sizeof out->buffer)
    drain(out);
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(out->buffer + out->used, LONGEST_PIECE, format, arguments);
  va_end(arguments);
  out->used += strlen(out->buffer + out->used);
}

/* Readers trim the text, so a leading space needs something before it. */
static void put_file_name(output *out, const char *name) {
  put(out, "%s", name[0] == ' ' ? "./" : "");
  for (; *name != '\0'; ++name) {
    if (strchr("&<>\"'", *name) != NULL)
      put(out, "&#%d;", *name);
    else
      put(out, "%c", *name);
  }
}

static void put_item(output *out, const char *extents, const char *snapshot, const char *group,
                     const char *dataset) {
  put(out, "     <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"8\" Format=\"HDF\">",
      extents);
  put_file_name(out, snapshot);
  put(out, ":%s/%s</DataItem>\n", group, dataset);
}

static void put_snapshot(output *out, const int *cells, const char *snapshot, double time) {
  static const char *const axes[3] = {"x", "y", "z"};
  char extents[48];
  put(out, "   <Grid Name=\"mesh\" GridType=\"Uniform\">\n    <Time Value=\"%.17g\"/>\n", time);
  put(out, "    <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%d %d %d\"/>\n", cells[2] + 1,
      cells[1] + 1, cells[0] + 1);
  put(out, "    <Geometry GeometryType=\"VXVYVZ\">\n");
  for (int d = 0; d < 3; ++d) {
    (void)snprintf(extents, sizeof extents, "%d", cells[d] + 1);
    put_item(out, extents, snapshot, PD_SNAPSHOT_EDGES, axes[d]);
  }
  put(out, "    </Geometry>\n");
  (void)snprintf(extents, sizeof extents, "%d %d %d", cells[2], cells[1], cells[0]);
  for (int v = 0; v < PD_VARIABLES; ++v) {
    put(out, "    <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n",
        pd_snapshot_field(v));
    put_item(out, extents, snapshot, PD_SNAPSHOT_GRID, pd_snapshot_field(v));
    put(out, "    </Attribute>\n");
  }
  put(out, "   </Grid>\n");
}

/* The host's locale may have a decimal comma. */
static posdiv_status put_series(output *out, const posdiv_mesh *mesh, size_t count,
                                const char *const *snapshots, const double *times) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (plain == (locale_t)0)
    return pd_system_failure("write", out->file.path, errno);
  const locale_t hosts = uselocale(plain);
  put(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
           "  <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n");
  for (size_t i = 0; i < count; ++i)
    put_snapshot(out, mesh->cells, snapshots[i], times[i]);
  put(out, "  </Grid>\n </Domain>\n</Xdmf>\n");
  (void)uselocale(hosts);
  freelocale(plain);
  drain(out);
  return out->status;
}

/* The bytes of the UTF-8 character that starts here, or 0 if XML cannot hold it. */
static int character_size(const unsigned char *text) {
  static const unsigned least[5] = {0, ' ', 0x80, 0x800, 0x10000};
  const int size = text[0] < 0x80   ? 1
                   : text[0] < 0xc0 ? 0
                   : text[0] < 0xe0 ? 2
                                    : 3 + (text[0] >= 0xf0);
  unsigned code = size == 1 ? text[0] : text[0] & (0xffU >> (unsigned)size);
  for (int i = 1; i < size; ++i) {
    if ((text[i] & 0xc0U) != 0x80)
      return 0;
    code = code << 6U | (text[i] & 0x3fU);
  }
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  const bool excluded = surrogate || code == 0xfffe || code == 0xffff || code > 0x10ffff;
  return code < least[size] || excluded ? 0 : size;
}

static posdiv_status check_snapshot(size_t index, const char *name, double time) {
  PD_REQUIRE(name != NULL && name[0] != '\0', "snapshots[%zu] is NULL or empty", index);
  PD_REQUIRE(isfinite(time), "times[%zu] is %g; it must be finite", index, time);
  for (const unsigned char *at = (const unsigned char *)name; *at != '\0'; at += character_size(at))
    PD_REQUIRE(character_size(at) > 0,
               "snapshots[%zu] has a control character or is not UTF-8, which XML cannot hold",
               index);
  PD_REQUIRE(strpbrk(name, ":|") == NULL,
             "snapshots[%zu], '%s', has a ':' or '|', which XDMF readers take for a separator",
             index, name);
  return POSDIV_OK;
}

static posdiv_status write_series(const posdiv_mesh *mesh, const char *path, size_t count,
                                  const char *const *snapshots, const double *times) {
  PD_REQUIRE(path != NULL, "the path of the series is NULL");
  PD_REQUIRE(count == 0 || (snapshots != NULL && times != NULL),
             "'snapshots' or 'times' is NULL, but the count is %zu", count);
  for (size_t i = 0; i < count; ++i)
    PD_TRY(check_snapshot(i, snapshots[i], times[i]));
  output out = {.status = POSDIV_OK};
  PD_TRY(pd_replacement_name(path, &out.file));
  PD_TRY(pd_replacement_create(&out.file, &out.descriptor));
  const posdiv_status status = put_series(&out, mesh, count, snapshots, times);
  return pd_replacement_finish(&out.file, pd_replacement_close(&out.file, out.descriptor, status));
}

posdiv_status posdiv_snapshot_write_series(const posdiv_mesh *mesh, const char *path, size_t count,
                                           const char *const *snapshots, const double *times) {
  PD_REQUIRE_POINTER(mesh);
  return pd_comm_agree(&mesh->comm, mesh->comm.rank == 0
                                        ? write_series(mesh, path, count, snapshots, times)
                                        : POSDIV_OK);
}
