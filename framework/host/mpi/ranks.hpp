// The two roles in runexp-mpi. Rank 0 is runexp, and alone prints and saves. It computes too, and
// meanwhile hands a run to each other rank that becomes free.
#pragma once

#include <string>
#include <vector>

namespace pathwise::mpi {

/// Both return the exit status. If all ranks have come to an orderly end, they call MPI_Finalize.
int lead(const std::vector<std::string>& arguments, int ranks, int default_threads);
int follow(const std::vector<std::string>& arguments, int default_threads);

}  // namespace pathwise::mpi
