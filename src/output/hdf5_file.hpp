// The little of HDF5 that frames need, with exceptions in place of its error stack.
#pragma once

#include <hdf5.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "output/files.hpp"

namespace rarefy::hdf5 {

struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Any open HDF5 object.
class Handle {
 public:
  Handle(hid_t id, const std::string& what);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&&) = delete;
  ~Handle();

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor): it stands in for the id
  void close();                           // and throw if what was buffered cannot be written

 private:
  hid_t id_;
};

Handle create_file(const Path& path);
Handle open_file(const Path& path);
Handle create_group(hid_t parent, const std::string& name);
bool has_dataset(hid_t parent, const std::string& name);

// A named dimension: a dataset of indices that netCDF readers, such as xarray, know as an axis.
struct Dimension {
  Handle scale;
  hsize_t size;
};

Dimension create_dimension(hid_t parent, const std::string& name, size_t size);

// Datasets are chunked, with a checksum for each chunk.
Handle write_dataset(hid_t parent, const std::string& name, const std::vector<const Dimension*>& dimensions,
                     const std::vector<double>& values);
void write_bytes(hid_t parent, const std::string& name, const std::string& bytes);

struct Dataset {
  std::vector<hsize_t> shape;
  std::vector<double> values;
};

Dataset read_dataset(hid_t parent, const std::string& name);
std::string read_bytes(hid_t parent, const std::string& name);

void write_attribute(hid_t object, const std::string& name, double value);
void write_attribute(hid_t object, const std::string& name, std::int64_t value);
void write_attribute(hid_t object, const std::string& name, const std::string& value);
double read_attribute(hid_t object, const std::string& name);

}  // namespace rarefy::hdf5
