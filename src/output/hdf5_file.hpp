// The little of HDF5 that frames need, with exceptions in place of its error stack.
// Only its one source file sees HDF5, so that rarefy-mpi can link a copy that was built with the parallel library.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "output/files.hpp"

namespace rarefy::hdf5 {

using Id = std::int64_t;
using Shape = std::vector<std::uint64_t>;

// Its text is what could not be read or written.
struct Error : std::runtime_error {
  explicit Error(const std::string& what, std::string cause = "")
      : std::runtime_error(what), obstacle(std::move(cause)) {}

  std::string obstacle;  // what the system or another program put in the way. Empty if the file itself is at fault
};

// Any open HDF5 object.
class Handle {
 public:
  Handle(Id id, const std::string& what);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&&) = delete;
  ~Handle();

  operator Id() const { return id_; }  // NOLINT(google-explicit-constructor): it stands in for the id
  void close();                        // and throw if what was buffered cannot be written

 private:
  Id id_;
};

// Starts HDF5 without its clean-up, which crashes on a file that a failed write left open. A program that starts MPI
// calls this first, or HDF5 ties that clean-up to MPI's end.
void start();

bool is_parallel();

Handle create_file(const Path& path);
Handle open_file(const Path& path);
Handle open_to_write(const Path& path, const Ranks& writers);  // several only if is_parallel()
Handle open_group(Id parent, const std::string& name);
Handle create_group(Id parent, const std::string& name);
bool has_dataset(Id parent, const std::string& name);

// A named dimension: a dataset of indices that netCDF readers, such as xarray, know as an axis.
Handle create_dimension(Id parent, const std::string& name, size_t size);

// Datasets are chunked, with a checksum for each chunk. Their rows are counted along the first dimension.
Handle create_dataset(Id parent, const std::string& name, const std::vector<std::string>& dimensions);
void write_rows(Id parent, const std::string& name, const Part& rows, const std::vector<double>& values,
                const Ranks& writers);
void write_bytes(Id parent, const std::string& name, const std::string& bytes);
void write_integers(Id parent, const std::string& name, const std::vector<std::int64_t>& values);
void write_table(Id parent, const std::string& name, size_t rows, const std::vector<double>& values);  // or a list

Shape shape_of(Id parent, const std::string& name);  // with at least one dimension
std::vector<double> read_rows(Id parent, const std::string& name, const Part& rows);
std::string read_bytes(Id parent, const std::string& name);

void write_attribute(Id object, const std::string& name, double value);
void write_attribute(Id object, const std::string& name, std::int64_t value);
void write_attribute(Id object, const std::string& name, const std::string& value);
void write_attribute(Id object, const std::string& name, const std::vector<std::int64_t>& values);
void write_ascii_attribute(Id object, const std::string& name, const std::string& value);  // of fixed length
double read_attribute(Id object, const std::string& name);

}  // namespace rarefy::hdf5
