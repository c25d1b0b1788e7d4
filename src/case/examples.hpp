// The case files of examples/, built into the library so that an installed copy needs no checkout.
#pragma once

#include <map>
#include <string>

namespace rarefy {

const std::map<std::string, std::string>& examples();  // by name

}  // namespace rarefy
