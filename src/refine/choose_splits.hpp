// Chooses the rows, layers and corners that remove most of the error for the elements that they add.
#pragma once

#include "mesh/split.hpp"

namespace rarefy {

struct Choice {
  Splits splits;
  double growth = 0;   // the elements that they add, about, over those that there are
  double covered = 0;  // of the shares
};

// `shares` are Indicator's, and it stops once it has covered `enough` of them. No element gets narrower than round-off
// allows.
Choice choose_splits(const Mesh& mesh, std::vector<double> shares, double enough, double most_growth);

}  // namespace rarefy
