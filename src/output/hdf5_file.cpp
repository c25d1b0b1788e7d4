#include "output/hdf5_file.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace rarefy::hdf5 {
namespace {

void check(herr_t status, const std::string& what) {
  if (status < 0) throw Error(what);
}

Handle file_access() {
  // After a failed write, HDF5's own clean-up at exit crashes on the file that it could not close.
  H5dont_atexit();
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

Handle write_array(hid_t parent, const std::string& name, hid_t type, const std::vector<hsize_t>& shape,
                   const void* data) {
  constexpr hsize_t chunk_entries = 1U << 17U;
  std::vector<hsize_t> chunk = shape;
  const hsize_t row = std::accumulate(shape.begin() + 1, shape.end(), hsize_t{1}, std::multiplies<>());
  chunk[0] = std::clamp<hsize_t>(chunk_entries / row, 1, shape[0]);
  const Handle properties = creation(H5P_DATASET_CREATE);
  check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()), name);
  check(H5Pset_fletcher32(properties), name);
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), name);
  Handle dataset(H5Dcreate2(parent, name.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT), name);
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data), name);
  check(H5Dflush(dataset), name);
  return dataset;
}

template <class Container>
Container read_array(hid_t parent, const std::string& name, hid_t type, std::vector<hsize_t>& shape) {
  const Handle dataset(H5Dopen2(parent, name.c_str(), H5P_DEFAULT), name);
  const Handle space(H5Dget_space(dataset), name);
  shape.resize(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  // A shape that promises more than is stored would ask for any amount of memory.
  const hssize_t count = H5Sget_simple_extent_npoints(space);
  if (count < 0 || static_cast<hsize_t>(count) > 1000 * H5Dget_storage_size(dataset)) throw Error(name);
  Container values(count, 0);
  check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), name);
  return values;
}

void write_scalar(hid_t object, const std::string& name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR), name);
  const Handle attribute(H5Acreate2(object, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT), name);
  check(H5Awrite(attribute, type, value), name);
}

}  // namespace

Handle::Handle(hid_t id, const std::string& what) : id_(id) {
  if (id < 0) throw Error(what);
}

Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

void Handle::close() { check(H5Idec_ref(std::exchange(id_, -1)), "its last part"); }

Handle create_file(const Path& path) {
  const Handle access = file_access();
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation(H5P_FILE_CREATE), access), "its header"};
}

Handle open_file(const Path& path) {
  const Handle access = file_access();
  return {H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), "its header"};
}

Handle create_group(hid_t parent, const std::string& name) {
  return {H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, creation(H5P_GROUP_CREATE), H5P_DEFAULT), name};
}

bool has_dataset(hid_t parent, const std::string& name) {
  const htri_t exists = H5Lexists(parent, name.c_str(), H5P_DEFAULT);
  check(exists, name);
  return exists > 0;
}

Dimension create_dimension(hid_t parent, const std::string& name, size_t size) {
  std::vector<int> indices(size);
  std::iota(indices.begin(), indices.end(), 0);
  Handle scale = write_array(parent, name, H5T_NATIVE_INT, {size}, indices.data());
  check(H5DSset_scale(scale, name.c_str()), name);
  return {std::move(scale), size};
}

Handle write_dataset(hid_t parent, const std::string& name, const std::vector<const Dimension*>& dimensions,
                     const std::vector<double>& values) {
  std::vector<hsize_t> shape(dimensions.size());
  std::transform(dimensions.begin(), dimensions.end(), shape.begin(), [](const Dimension* axis) { return axis->size; });
  Handle dataset = write_array(parent, name, H5T_NATIVE_DOUBLE, shape, values.data());
  for (unsigned i = 0; i < dimensions.size(); ++i) check(H5DSattach_scale(dataset, dimensions[i]->scale, i), name);
  return dataset;
}

void write_bytes(hid_t parent, const std::string& name, const std::string& bytes) {
  write_array(parent, name, H5T_NATIVE_UCHAR, {bytes.size()}, bytes.data());
}

Dataset read_dataset(hid_t parent, const std::string& name) {
  Dataset dataset;
  dataset.values = read_array<std::vector<double>>(parent, name, H5T_NATIVE_DOUBLE, dataset.shape);
  return dataset;
}

std::string read_bytes(hid_t parent, const std::string& name) {
  std::vector<hsize_t> shape;
  return read_array<std::string>(parent, name, H5T_NATIVE_UCHAR, shape);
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

double read_attribute(hid_t object, const std::string& name) {
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT), name);
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), name)) != 1) throw Error(name);
  double value = 0;
  check(H5Aread(attribute, H5T_NATIVE_DOUBLE, &value), name);
  return value;
}

}  // namespace rarefy::hdf5
