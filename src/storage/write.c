// Rank 0 lays the file out alone, since dimension scales cannot be attached in parallel. All ranks
// then write their parts collectively.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for fallocate
#include "storage/write.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5_hl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "common/memory.h"
#include "storage/files.h"
#include "storage/handles.h"

// One rank finds a full disk here. Inside a collective write, MPI may lose the error or hang.
static bool reserve(const char *path, double bytes) {
  int descriptor = open(path, O_WRONLY | O_CREAT, 0666);
  struct stat now;
  if (descriptor < 0) return false;
  bool reserved = fstat(descriptor, &now) == 0 &&
                  (fallocate(descriptor, 0, 0, bytes > 0 ? (off_t)bytes : now.st_size) == 0 ||
                   errno == EOPNOTSUPP || errno == ENOSYS);
  int cause = errno;
  close(descriptor);
  errno = cause;
  return reserved;
}

static double size_bound(const Snapshot *snapshot) {
  double bytes = 16384 + 16.0 * (snapshot->mesh->cells[0] + snapshot->mesh->cells[1]);
  for (int n = 0; n < snapshot->layer_count; n++)
    bytes += 1024 + 8.0 * snapshot->layers[n].cells[0] * snapshot->layers[n].cells[1];
  for (int n = 0; n < snapshot->attribute_count; n++)
    if (snapshot->attributes[n].text) bytes += 128 + (double)strlen(snapshot->attributes[n].text);
  return bytes;
}

static bool put_attribute(hid_t file, const Attribute *attribute, bool fixed) {
  const char *text = attribute->text;
  fixed |= attribute->of != NULL;
  HANDLE owner = H5Oopen(file, attribute->of ? attribute->of : "/", H5P_DEFAULT);
  HANDLE type = H5Tcopy(text ? H5T_C_S1 : H5T_NATIVE_INT64), space = H5Screate(H5S_SCALAR);
  if (text && (H5Tset_size(type, fixed ? strlen(text) + 1 : H5T_VARIABLE) < 0 ||
               H5Tset_cset(type, H5T_CSET_UTF8) < 0))
    return false;
  HANDLE made = H5Acreate2(owner, attribute->name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const void *value = !text   ? (const void *)&attribute->integer
                      : fixed ? (const void *)text
                              : &text;
  return H5Awrite(made, type, value) >= 0;
}

static hid_t create_dataset(hid_t file, const char *name, hid_t space) {
  HANDLE properties = H5Pcreate(H5P_DATASET_CREATE);
  if (H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY) < 0 ||
      H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER) < 0 ||
      H5Pset_obj_track_times(properties, false) < 0)
    return H5I_INVALID_HID;
  return H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, properties, H5P_DEFAULT);
}

static bool put_values(hid_t dataset, const double *values) {
  return H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
}

static bool put_axis(hid_t file, const char *name, const Mesh *mesh, int d, int count) {
  double *points = NULL;
  if (ALLOCATE(points, count) != OK) return false;
  for (int i = 0; i < count; i++) points[i] = mesh_point(mesh, d, i);
  HANDLE space = H5Screate_simple(1, (hsize_t[]){count}, NULL);
  HANDLE axis = create_dataset(file, name, space);
  bool written = put_values(axis, points) && H5DSset_scale(axis, name) >= 0;
  free(points);
  return written;
}

static const char *const axis_names[] = {"x", "y"};
const char *const edge_names[] = {"x_edges", "y_edges"};

static bool put_layer(hid_t file, const Layer *layer) {
  HANDLE space = file_space(layer), dataset = create_dataset(file, layer->name, space);
  for (int d = 0; layer->on_mesh && d < min_int(layer->dim, 2); d++) {
    HANDLE axis = H5Dopen2(file, axis_names[d], H5P_DEFAULT);
    if (H5DSattach_scale(dataset, axis, layer->dim - 1 - d) < 0) return false;
  }
  return dataset >= 0;
}

static bool put_contents(hid_t file, const Snapshot *snapshot) {
  HANDLE single = H5Screate(H5S_SCALAR), time = create_dataset(file, "time", single);
  bool done = put_values(time, &snapshot->time);
  Mesh edges = *snapshot->mesh;
  edges.offset = 0;
  for (int d = 0; d < 2; d++) {
    done = done &&
           (d >= edges.dim || put_axis(file, axis_names[d], snapshot->mesh, d, edges.cells[d]));
    done = done && put_axis(file, edge_names[d], &edges, d, edges.cells[d] + 1);
  }
  for (int n = 0; n < snapshot->layer_count; n++)
    done = done && put_layer(file, &snapshot->layers[n]);
  for (int n = 0; n < snapshot->attribute_count; n++)
    done = done && put_attribute(file, &snapshot->attributes[n], snapshot->fixed_texts);
  return done;
}

// The format of HDF5 1.8 is the oldest in which the metadata carry checksums.
static bool lay_out(const Snapshot *snapshot, const char *path) {
  HANDLE properties = access_without_lock();
  if (!reserve(path, size_bound(snapshot)) ||
      H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18) < 0)
    return false;
  errno = 0;
  hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, properties);
  bool done = put_contents(file, snapshot);
  return H5Fclose(file) >= 0 && done && reserve(path, 0);
}

static bool write_layer(hid_t file, const Layer *layer) {
  HANDLE dataset = H5Dopen2(file, layer->name, H5P_DEFAULT);
  HANDLE memory = memory_space(layer), part = file_space(layer);
  HANDLE transfer = H5Pcreate(H5P_DATASET_XFER);
  return H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE) >= 0 &&
         H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, part, transfer, layer->values) >= 0;
}

// A node may take a moment to learn of a file that another has made.
static Status check_seen(MPI_Comm comm, const char *temporary, const char *path) {
  enum { TRIES = 30 };
  for (int tries = 1; access(temporary, W_OK) != 0; tries++) {
    if (errno != ENOENT) return write_failed(path);
    if (tries == TRIES)
      return FAIL(WRITE_FAILED,
                  "cannot write %s: rank %d does not see the files of rank 0 there. The output "
                  "must be on a shared file system, under the same path on every node",
                  path, rank_of(comm));
    nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
  }
  return OK;
}

Status check_shared(MPI_Comm comm, const char *path) {
  if (size_of(comm) == 1) return OK;
  Path temporary = temporary_path(path);
  TRY_MPI(MPI_Bcast(&temporary, sizeof temporary, MPI_BYTE, 0, comm));
  Status status = ON_FIRST_RANK(comm, reserve(temporary.text, 1) ? OK : write_failed(path));
  if (status == OK) status = agree(comm, check_seen(comm, temporary.text, path));
  if (rank_of(comm) == 0) unlink(temporary.text);
  return status;
}

// Every rank makes every collective call, whatever has failed on it before.
static Status write_layers(MPI_Comm comm, const Snapshot *snapshot, const char *temporary,
                           const char *path) {
  errno = 0;
  HANDLE properties = H5Pcreate(H5P_FILE_ACCESS);
  bool done = H5Pset_fapl_mpio(properties, comm, MPI_INFO_NULL) >= 0 &&
              H5Pset_all_coll_metadata_ops(properties, true) >= 0;
  hid_t file = H5Fopen(temporary, H5F_ACC_RDWR, properties);
  TRY(agree(comm, done && file >= 0 ? OK : write_failed(path)));
  for (int n = 0; n < snapshot->layer_count; n++) done &= write_layer(file, &snapshot->layers[n]);
  done &= H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0; // each node's own cache
  done &= H5Fclose(file) >= 0;
  return agree(comm, done ? OK : write_failed(path));
}

Status snapshot_write(MPI_Comm comm, const Snapshot *snapshot, const char *path,
                      const char *previous) {
  Path temporary = temporary_path(path);
  TRY_MPI(MPI_Bcast(&temporary, sizeof temporary, MPI_BYTE, 0, comm));
  Status status = ON_FIRST_RANK(comm, lay_out(snapshot, temporary.text) ? OK : write_failed(path));
  if (status == OK) status = agree(comm, check_seen(comm, temporary.text, path)); // or MPI hangs
  if (status == OK) status = write_layers(comm, snapshot, temporary.text, path);
  if (status == OK) status = ON_FIRST_RANK(comm, publish(temporary.text, path, previous));
  if (status != OK && rank_of(comm) == 0) unlink(temporary.text);
  return status;
}
