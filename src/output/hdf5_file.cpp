#include "output/hdf5_file.hpp"

#include <hdf5.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <exception>
#include <numeric>
#include <utility>

namespace rarefy::hdf5 {
namespace {

static_assert(std::is_same_v<Id, hid_t>);

bool shares_a_file = false;  // the one that was opened last

using Extents = std::vector<hsize_t>;

// HDF5 tells of a failed system call, or of a file that is in use, only in the words of its error stack.
herr_t note_obstacle(unsigned /*depth*/, const H5E_error2_t* error, void* result) {
  std::string& obstacle = *static_cast<std::string*>(result);
  const std::string text = error->desc != nullptr ? error->desc : "";
  const auto says = [&](const char* words) { return text.find(words) != std::string::npos; };
  const std::string mark = "errno = ";
  if (const size_t at = text.rfind(mark); at != std::string::npos) {
    if (const long number = std::strtol(&text[at + mark.size()], nullptr, 10); number > 0) {
      obstacle = std::strerror(static_cast<int>(number));
    }
  } else if (says("already open") || says("locking flag")) {
    obstacle = "it is open elsewhere, for writing or with other settings";
  } else if (error->maj_num == H5E_RESOURCE && says("allocation failed")) {
    obstacle = "out of memory";
  }
  return obstacle.empty() ? 0 : 1;
}

[[noreturn]] void fail(const std::string& what) {
  std::string obstacle;
  const int reason = errno;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_obstacle, &obstacle);
  errno = reason;
  throw Error(what, obstacle);
}

void check(herr_t status, const std::string& what) {
  if (status < 0) fail(what);
}

Handle file_access() {
  start();
  shares_a_file = false;
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS), "file access");
  // This format has checksums on all of its structure. Locks would only hinder readers: a frame never changes.
  H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  H5Pset_file_locking(access, false, true);
#endif
  return access;
}

// Without time stamps, so that equal states give equal files.
Handle creation(hid_t kind) {
  Handle properties(H5Pcreate(kind), "creation properties");
  H5Pset_obj_track_times(properties, false);
  return properties;
}

hsize_t row_size(const Extents& shape) {
  return std::accumulate(shape.begin() + 1, shape.end(), hsize_t{1}, std::multiplies<>());
}

Extents with_rows(Extents shape, hsize_t rows) {
  shape[0] = rows;
  return shape;
}

hsize_t rows_in_chunk(const Extents& shape) {
  constexpr hsize_t chunk_entries = 1U << 17U;
  return std::clamp<hsize_t>(chunk_entries / row_size(shape), 1, shape[0]);
}

Handle create_space(const Extents& shape) {
  return {H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), "a shape"};
}

Handle create_array(hid_t parent, const std::string& name, hid_t type, const Extents& shape) {
  const Extents chunk = with_rows(shape, rows_in_chunk(shape));
  const Handle properties = creation(H5P_DATASET_CREATE);
  check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()), name);
  check(H5Pset_fletcher32(properties), name);
  return {H5Dcreate2(parent, name.c_str(), type, create_space(shape), H5P_DEFAULT, properties, H5P_DEFAULT), name};
}

Handle write_array(hid_t parent, const std::string& name, hid_t type, const Extents& shape, const void* data) {
  Handle dataset = create_array(parent, name, type, shape);
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data), name);
  check(H5Dflush(dataset), name);
  return dataset;
}

Handle open_dataset(hid_t parent, const std::string& name) {
  return {H5Dopen2(parent, name.c_str(), H5P_DEFAULT), name};
}

Extents extents_of(hid_t dataset, const std::string& name) {
  const Handle space(H5Dget_space(dataset), name);
  Extents shape(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  if (shape.empty()) throw Error(name);
  return shape;
}

// Some rows of a dataset, in the file and in an array that holds a part of it.
struct Selection {
  const Handle in_file, in_memory;
  const Extents shape;
  const hsize_t first_held;

  Selection(const Extents& whole, const Part& held)
      : in_file(create_space(whole)),
        in_memory(create_space(with_rows(whole, held.count))),
        shape(whole),
        first_held(held.first) {
    H5Sselect_none(in_file);
    H5Sselect_none(in_memory);
  }

  void add(hsize_t begin, hsize_t end) const {
    if (begin >= end) return;
    Extents start(shape.size());
    const Extents count = with_rows(shape, end - begin);
    start[0] = begin;
    check(H5Sselect_hyperslab(in_file, H5S_SELECT_OR, start.data(), nullptr, count.data(), nullptr), "its rows");
    start[0] = begin - first_held;
    check(H5Sselect_hyperslab(in_memory, H5S_SELECT_OR, start.data(), nullptr, count.data(), nullptr), "its rows");
  }
};

void write_scalar(hid_t object, const std::string& name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR), name);
  const Handle attribute(H5Acreate2(object, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT), name);
  check(H5Awrite(attribute, type, value), name);
}

}  // namespace

Handle::Handle(hid_t id, const std::string& what) : id_(id) {
  if (id < 0) fail(what);
}

Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}

Handle::~Handle() {
  // To close a shared file, or its datasets, is to wait for ranks that may not know of the error.
  if (id_ >= 0 && !(shares_a_file && std::uncaught_exceptions() > 0)) H5Idec_ref(id_);
}

void Handle::close() { check(H5Idec_ref(std::exchange(id_, -1)), "its last part"); }

void start() {
  H5dont_atexit();
  H5open();
}

bool is_parallel() {
#ifdef H5_HAVE_PARALLEL
  return true;
#else
  return false;
#endif
}

Handle create_file(const Path& path) {
  const Handle access = file_access();
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation(H5P_FILE_CREATE), access), "its header"};
}

Handle open_file(const Path& path) {
  const Handle access = file_access();
  return {H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), "its header"};
}

Handle open_to_write(const Path& path, const Ranks& writers) {
  const Handle access = file_access();
  shares_a_file = writers.size() > 1;
#ifdef H5_HAVE_PARALLEL
  if (shares_a_file) {
    MPI_Info hints = MPI_INFO_NULL;
    MPI_Info_create(&hints);
    MPI_Info_set(hints, "cb_buffer_size",
                 "16777216");  // of a rank that gathers the others' rows; Open MPI takes twice that
    const herr_t status = H5Pset_fapl_mpio(access, MPI_Comm_f2c(writers.place().communicator), hints);
    MPI_Info_free(&hints);
    check(status, "MPI");
  }
#endif
  return {H5Fopen(path.c_str(), H5F_ACC_RDWR, access), "its header"};
}

Handle open_group(hid_t parent, const std::string& name) { return {H5Gopen2(parent, name.c_str(), H5P_DEFAULT), name}; }

Handle create_group(hid_t parent, const std::string& name) {
  return {H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, creation(H5P_GROUP_CREATE), H5P_DEFAULT), name};
}

bool has_dataset(hid_t parent, const std::string& name) {
  const htri_t exists = H5Lexists(parent, name.c_str(), H5P_DEFAULT);
  check(exists, name);
  return exists > 0;
}

Handle create_dimension(hid_t parent, const std::string& name, size_t size) {
  std::vector<int> indices(size);
  std::iota(indices.begin(), indices.end(), 0);
  Handle dimension = write_array(parent, name, H5T_NATIVE_INT, {size}, indices.data());
  check(H5DSset_scale(dimension, name.c_str()), name);
  return dimension;
}

Handle create_dataset(hid_t parent, const std::string& name, const std::vector<std::string>& dimensions) {
  std::vector<Handle> scales;
  Extents shape;
  for (const std::string& dimension : dimensions) {
    scales.push_back(open_dataset(parent, dimension));
    shape.push_back(extents_of(scales.back(), name).front());
  }
  Handle dataset = create_array(parent, name, H5T_NATIVE_DOUBLE, shape);
  for (unsigned i = 0; i < scales.size(); ++i) check(H5DSattach_scale(dataset, scales[i], i), name);
  return dataset;
}

// Parallel HDF5 copies all that one call writes, so this takes a few chunks at a time. The first call takes those that
// are shared with other ranks, so that none is read back.
void write_rows(hid_t parent, const std::string& name, const Part& rows, const std::vector<double>& values,
                const Ranks& writers) {
  constexpr hsize_t chunks_in_call = 16;
  Handle dataset = open_dataset(parent, name);
  const Extents shape = extents_of(dataset, name);
  if (values.size() != rows.count * row_size(shape)) throw Error(name);
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER), name);
#ifdef H5_HAVE_PARALLEL
  if (writers.size() > 1) check(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE), name);
#endif
  const hsize_t chunk = rows_in_chunk(shape);
  const hsize_t end = std::max<hsize_t>(rows.first, rows.end() / chunk * chunk);
  hsize_t begin = std::min((rows.first + chunk - 1) / chunk * chunk, end);
  for (bool first = true; first || writers.any(begin < end); first = false, begin += chunks_in_call * chunk) {
    const Selection selection(shape, rows);
    if (first) selection.add(rows.first, begin);
    selection.add(begin, std::min(end, begin + chunks_in_call * chunk));
    if (first) selection.add(end, rows.end());
    check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, selection.in_memory, selection.in_file, transfer, values.data()), name);
  }
  if (writers.size() == 1) check(H5Dflush(dataset), name);
  dataset.close();
}

void write_bytes(hid_t parent, const std::string& name, const std::string& bytes) {
  write_array(parent, name, H5T_NATIVE_UCHAR, {bytes.size()}, bytes.data());
}

void write_integers(hid_t parent, const std::string& name, const std::vector<std::int64_t>& values) {
  write_array(parent, name, H5T_NATIVE_INT64, {values.size()}, values.data());
}

void write_table(hid_t parent, const std::string& name, size_t rows, const std::vector<double>& values) {
  const Extents shape = values.size() == rows ? Extents{rows} : Extents{rows, values.size() / rows};
  write_array(parent, name, H5T_NATIVE_DOUBLE, shape, values.data());
}

Shape shape_of(hid_t parent, const std::string& name) {
  const Handle dataset = open_dataset(parent, name);
  const Extents shape = extents_of(dataset, name);
  // A shape that promises more than is stored would ask for any amount of memory.
  if (shape[0] * row_size(shape) > 1000 * H5Dget_storage_size(dataset)) fail(name);
  return {shape.begin(), shape.end()};
}

std::vector<double> read_rows(hid_t parent, const std::string& name, const Part& rows) {
  const Handle dataset = open_dataset(parent, name);
  const Extents shape = extents_of(dataset, name);
  std::vector<double> values(rows.count * row_size(shape));
  if (values.empty()) return values;
  const Selection selection(shape, rows);
  selection.add(rows.first, rows.end());
  check(H5Dread(dataset, H5T_NATIVE_DOUBLE, selection.in_memory, selection.in_file, H5P_DEFAULT, values.data()), name);
  return values;
}

std::string read_bytes(hid_t parent, const std::string& name) {
  const Shape shape = shape_of(parent, name);
  if (shape.size() != 1) throw Error(name);
  std::string bytes(shape[0], 0);
  check(H5Dread(open_dataset(parent, name), H5T_NATIVE_UCHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()), name);
  return bytes;
}

void write_attribute(hid_t object, const std::string& name, double value) {
  write_scalar(object, name, H5T_NATIVE_DOUBLE, &value);
}

void write_attribute(hid_t object, const std::string& name, std::int64_t value) {
  write_scalar(object, name, H5T_NATIVE_INT64, &value);
}

void write_attribute(hid_t object, const std::string& name, const std::string& value) {
  const Handle type(H5Tcopy(H5T_C_S1), name);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  const char* text = value.c_str();
  write_scalar(object, name, type, &text);
}

void write_attribute(hid_t object, const std::string& name, const std::vector<std::int64_t>& values) {
  const Handle attribute(
      H5Acreate2(object, name.c_str(), H5T_NATIVE_INT64, create_space({values.size()}), H5P_DEFAULT, H5P_DEFAULT),
      name);
  check(H5Awrite(attribute, H5T_NATIVE_INT64, values.data()), name);
}

void write_ascii_attribute(hid_t object, const std::string& name, const std::string& value) {
  const Handle type(H5Tcopy(H5T_C_S1), name);
  H5Tset_size(type, value.size());
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  write_scalar(object, name, type, value.data());
}

double read_attribute(hid_t object, const std::string& name) {
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT), name);
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), name)) != 1) throw Error(name);
  double value = 0;
  check(H5Aread(attribute, H5T_NATIVE_DOUBLE, &value), name);
  return value;
}

}  // namespace rarefy::hdf5
