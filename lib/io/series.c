/* The XDMF file that opens snapshots as a series. Every mesh has three dimensions and explicit
 * coordinates, the one form on whose axes all readers agree. */
#include <posdiv/io.h>

#include "core/error.h"
#include "io/reading.h"
#include "io/replace.h"
#include "io/snapshot.h"
#include "mesh/mesh.h"
#include "physics/variables.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char OPENING[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
    "  <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
static const char CLOSING[] = "  </Grid>\n </Domain>\n</Xdmf>\n";

enum { LONGEST_PIECE = 256, CLOSING_SIZE = sizeof CLOSING - 1 };

/* One snapshot's lines, with room for the closing ones after them. */
typedef struct {
  char *text;
  size_t used;
} output;

typedef struct {
  int cells[3];
  int extras;
  const posdiv_mesh *mesh; /* whose scalars it has */
} contents;

__attribute__((format(printf, 2, 3))) static void put(output *out, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(out->text + out->used, LONGEST_PIECE, format, arguments);
  va_end(arguments);
  out->used += strlen(out->text + out->used);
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

static void put_snapshot(output *out, const contents *held, const char *snapshot, double time) {
  const int *const cells = held->cells;
  static const char *const axes[3] = {"x", "y", "z"};
  char extents[48];
  put(out, "   <Grid Name=\"mesh\" GridType=\"Uniform\">\n    <Time Value=\"%.17g\"/>\n", time);
  const bool curved = pd_has_vertices(held->mesh);
  (void)snprintf(extents, sizeof extents, "%d %d %d", cells[2] + 1, cells[1] + 1, cells[0] + 1);
  put(out, "    <Topology TopologyType=\"%s\" Dimensions=\"%s\"/>\n",
      curved ? "3DSMesh" : "3DRectMesh", extents);
  put(out, "    <Geometry GeometryType=\"%s\">\n", curved ? "X_Y_Z" : "VXVYVZ");
  for (int d = 0; d < 3; ++d) {
    if (!curved)
      (void)snprintf(extents, sizeof extents, "%d", cells[d] + 1);
    put_item(out, extents, snapshot, curved ? PD_SNAPSHOT_VERTICES : PD_SNAPSHOT_EDGES, axes[d]);
  }
  put(out, "    </Geometry>\n");
  (void)snprintf(extents, sizeof extents, "%d %d %d", cells[2], cells[1], cells[0]);
  int quantities[PD_SNAPSHOT_QUANTITIES];
  const size_t count = pd_snapshot_quantities(held->mesh, held->extras, quantities);
  for (size_t q = 0; q < count; ++q) {
    /* Snapshots of version 1.0.0 have none, and may be in the same series. */
    if (quantities[q] == POSDIV_QUANTITY_ENERGY)
      continue;
    const char *const name = pd_dataset_name(held->mesh, quantities[q]);
    put(out, "    <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n", name);
    put_item(out, extents, snapshot, PD_SNAPSHOT_GRID, name);
    put(out, "    </Attribute>\n");
  }
  put(out, "   </Grid>\n");
}

static posdiv_status read_contents(pd_h5 *file, void *context) {
  contents *const held = context;
  pd_h5_attribute(file, PD_SNAPSHOT_PARAMETERS, "domain_dimensions", PD_H5_INT, PD_H5_LIST(3),
                  held->cells);
  if (pd_file_has(file, PD_SNAPSHOT_GRID, posdiv_quantity_name(POSDIV_QUANTITY_CURRENT_X)))
    held->extras |= POSDIV_SNAPSHOT_CURRENT;
  if (pd_file_has(file, PD_SNAPSHOT_GRID, posdiv_quantity_name(POSDIV_QUANTITY_VORTICITY_X)))
    held->extras |= POSDIV_SNAPSHOT_VORTICITY;
  if (pd_file_has(file, PD_SNAPSHOT_GRID, pd_dataset_name(held->mesh, PD_QUANTITY_POTENTIAL)))
    held->extras |= PD_SNAPSHOT_POTENTIAL;
  return file->status;
}

static contents contents_of(const posdiv_mesh *mesh, const char *series, const char *snapshot) {
  const char *const slash = snapshot[0] == '/' ? NULL : strrchr(series, '/');
  char path[2 * PD_PATH_SIZE];
  (void)snprintf(path, sizeof path, "%.*s%s", slash == NULL ? 0 : (int)(slash + 1 - series), series,
                 snapshot);
  contents held = {.mesh = mesh};
  if (pd_read_file(path, read_contents, &held) == POSDIV_OK)
    return held;
  return (contents){.cells = {mesh->cells[0], mesh->cells[1], mesh->cells[2]}, .mesh = mesh};
}

/* The caller frees the text. The host's locale may have a decimal comma. */
static posdiv_status describe_snapshot(const posdiv_mesh *mesh, const char *series,
                                       const char *snapshot, double time, output *out) {
  const size_t item = 2 * LONGEST_PIECE + strlen("&#38;") * strlen(snapshot);
  *out = (output){
      pd_allocate(PD_QUANTITIES + 7 + (size_t)mesh->scalars, item, "an entry of a series"), 0};
  if (out->text == NULL)
    return POSDIV_ERROR_MEMORY;
  const contents held = contents_of(mesh, series, snapshot);
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (plain == (locale_t)0)
    return pd_system_failure("write", series, errno);
  const locale_t hosts = uselocale(plain);
  put_snapshot(out, &held, snapshot, time);
  (void)uselocale(hosts);
  freelocale(plain);
  return POSDIV_OK;
}

static posdiv_status put_series(const pd_replacement *file, int descriptor, const posdiv_mesh *mesh,
                                size_t count, const char *const *snapshots, const double *times) {
  posdiv_status status = pd_replacement_append(file, descriptor, OPENING, strlen(OPENING));
  for (size_t i = 0; i < count && status == POSDIV_OK; ++i) {
    output entry;
    status = describe_snapshot(mesh, file->path, snapshots[i], times[i], &entry);
    if (status == POSDIV_OK)
      status = pd_replacement_append(file, descriptor, entry.text, entry.used);
    pd_free(entry.text);
  }
  PD_TRY(status);
  return pd_replacement_append(file, descriptor, CLOSING, CLOSING_SIZE);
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
  pd_replacement file;
  int descriptor = -1;
  PD_TRY(pd_replacement_name(path, &file));
  PD_TRY(pd_replacement_create(&file, &descriptor));
  const posdiv_status status = put_series(&file, descriptor, mesh, count, snapshots, times);
  return pd_replacement_finish(&file, pd_replacement_close(&file, descriptor, status));
}

posdiv_status posdiv_snapshot_write_series(const posdiv_mesh *mesh, const char *path, size_t count,
                                           const char *const *snapshots, const double *times) {
  PD_REQUIRE_POINTER(mesh);
  return pd_comm_agree(&mesh->comm, mesh->comm.rank == 0
                                        ? write_series(mesh, path, count, snapshots, times)
                                        : POSDIV_OK);
}

/* Where the closing lines begin. Spaces after them are room that was taken and never used. */
static posdiv_status find_closing(const char *path, int descriptor, off_t size, off_t *closing) {
  char tail[CLOSING_SIZE] = {0};
  off_t end = size;
  while (end > 0 && pread(descriptor, tail, 1, end - 1) == 1 && tail[0] == ' ')
    --end;
  *closing = end - CLOSING_SIZE;
  if (*closing < 0 || pread(descriptor, tail, CLOSING_SIZE, *closing) != CLOSING_SIZE ||
      memcmp(tail, CLOSING, CLOSING_SIZE) != 0)
    return PD_FAIL(POSDIV_ERROR_FORMAT, "cannot extend '%.800s': it does not end as a series does",
                   path);
  return POSDIV_OK;
}

static posdiv_status write_at(const pd_replacement *file, int descriptor, off_t place,
                              const char *text, size_t size) {
  if (lseek(descriptor, place, SEEK_SET) < 0)
    return pd_system_failure("write", file->path, errno);
  return pd_replacement_append(file, descriptor, text, size);
}

/* The file first grows by spaces, which leave it valid, so a full disk does no harm. */
static posdiv_status insert_entry(const pd_replacement *file, int descriptor, output *entry) {
  const off_t size = lseek(descriptor, 0, SEEK_END);
  off_t closing = 0;
  PD_TRY(find_closing(file->path, descriptor, size, &closing));
  char spaces[4096];
  memset(spaces, ' ', sizeof spaces);
  put(entry, "%s", CLOSING);
  for (off_t end = size; end < closing + (off_t)entry->used; end += sizeof spaces) {
    const size_t left = (size_t)(closing - end + (off_t)entry->used);
    PD_TRY(write_at(file, descriptor, end, spaces, left < sizeof spaces ? left : sizeof spaces));
  }
  return write_at(file, descriptor, closing, entry->text, entry->used);
}

static posdiv_status extend_series(const posdiv_mesh *mesh, const char *path, const char *snapshot,
                                   double time) {
  struct stat present;
  if (path == NULL || (stat(path, &present) == 0 ? !S_ISREG(present.st_mode) : errno == ENOENT))
    return write_series(mesh, path, 1, &snapshot, &time);
  PD_TRY(check_snapshot(0, snapshot, time));
  const pd_replacement file = {.path = path};
  const int descriptor = open(path, O_RDWR | O_CLOEXEC);
  if (descriptor < 0)
    return pd_system_failure("write", path, errno);
  output entry;
  posdiv_status status = describe_snapshot(mesh, path, snapshot, time, &entry);
  if (status == POSDIV_OK)
    status = insert_entry(&file, descriptor, &entry);
  pd_free(entry.text);
  return pd_replacement_close(&file, descriptor, status);
}

posdiv_status posdiv_snapshot_extend_series(const posdiv_mesh *mesh, const char *path,
                                            const char *snapshot, double time) {
  PD_REQUIRE_POINTER(mesh);
  return pd_comm_agree(&mesh->comm, mesh->comm.rank == 0 ? extend_series(mesh, path, snapshot, time)
                                                         : POSDIV_OK);
}
