// What mpirun or srun has told this process through its environment.
#pragma once

namespace rarefy {

// Whether an MPI launcher started it, if only as the one rank.
bool has_mpi_launcher();

// Whether it should share its run through MPI. RAREFY_MPI overrides the launcher.
bool is_one_of_several_ranks();

// For a process that is going to solve alone: warns if it was started as one of several.
void warn_if_one_of_several(const char* cause_and_remedy);

}  // namespace rarefy
