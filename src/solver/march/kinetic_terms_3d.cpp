#include "solver/march/kinetic_terms.hpp"

template struct rarefy::KineticTerms<3>;
