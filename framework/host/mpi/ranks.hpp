// The two roles in runexp-mpi. Rank 0 acts as runexp, and is the only one that prints and saves. It
// also computes, and meanwhile hands a run to each other rank that becomes free.
#pragma once

#include <string>
#include <vector>

namespace pathwise::mpi {

/// Both return the exit status. If all ranks have come to an orderly end, they call MPI_Finalize.
int run_coordinator(const std::vector<std::string>& arguments, int ranks, int default_threads);
int run_worker(const std::vector<std::string>& arguments, int default_threads);

}  // namespace pathwise::mpi
