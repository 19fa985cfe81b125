#include <mpi.h>

#include "base/machine/cores.hpp"
#include "host/cli/program.hpp"
#include "host/cli/signals.hpp"
#include "host/mpi/ranks.hpp"

namespace {

// Ranks on one machine share the cores that the job has there, unless the launcher divided them.
int default_threads() {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int neighbours = 1;
  MPI_Comm_size(machine, &neighbours);
  const std::vector<int> own = pathwise::own_cores();
  std::vector<int> claims(own.size());
  MPI_Allreduce(own.data(), claims.data(), static_cast<int>(own.size()), MPI_INT, MPI_SUM, machine);
  MPI_Comm_free(&machine);
  return pathwise::share_of_cores(own, claims, neighbours);
}

int run_rank(const std::vector<std::string>& arguments) {
  // On a cluster's login node, MPI may refuse to start.
  if (arguments.empty() || arguments[0] == "--help" || arguments[0] == "--version") {
    return pathwise::run_program(arguments);
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int threads = default_threads();
  return rank == 0 ? pathwise::mpi::run_coordinator(arguments, ranks, threads)
                   : pathwise::mpi::run_worker(arguments, threads);
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return pathwise::run_interruptibly([&] { return run_rank(arguments); });
}
