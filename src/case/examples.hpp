// The case files of examples/, built into the library so that an installed copy needs no checkout.
#pragma once

#include <map>
#include <string>

namespace rarefy {

const std::map<std::string, std::string>& examples();  // by name

// The drawing and the mesh that an example needs, by file name. A case named just as the example finds its mesh here.
std::map<std::string, std::string> example_files(const std::string& example);

}  // namespace rarefy
