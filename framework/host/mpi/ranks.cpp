#include "host/mpi/ranks.hpp"

#include <fmt/core.h>
#include <mpi.h>

#include <atomic>
#include <future>
#include <utility>

#include "base/text/failure.hpp"
#include "host/cli/command_line.hpp"
#include "host/cli/console.hpp"
#include "host/cli/program.hpp"
#include "host/cli/signals.hpp"
#include "host/mpi/messages.hpp"

namespace pathwise::mpi {
namespace {

// Serves the other ranks on the calling thread, while another thread computes rank 0's own jobs.
class Dispatcher final : private JobSource {
 public:
  Dispatcher(JobSource& results, int ranks) : results_(results), active_workers_(ranks - 1) {}

  void run(LoadedExperiment& experiment, const Progress& progress) {
    std::future<void> own =
        std::async(std::launch::async, [&] { run_jobs(experiment, *this, progress); });
    try {
      while (active_workers_ > 0) {
        experiment.stop_if_interrupted();
        if (own.valid() && own.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
          own.get();
        }
        if (const std::optional<Message> message = poll()) {
          answer(*message);
        }
      }
    } catch (...) {
      abandoned_ = true;
      throw;
    }
    if (own.valid()) {
      own.get();
    }
  }

 private:
  std::optional<Job> next_job() override { return abandoned_ ? std::nullopt : results_.next_job(); }

  void deliver(const MethodOutcome& outcome) override { results_.deliver(outcome); }

  void answer(const Message& message) {
    if (message.tag == Tag::result) {
      deliver(decode_outcome(message.text));
    } else if (message.tag == Tag::give_up) {
      Console().warn(fmt::format("rank {} takes no part: {}", message.rank, message.text));
      --active_workers_;
    } else if (const std::optional<Job> job = next_job()) {
      send({message.rank, Tag::job, encode(*job)});
    } else {
      send({message.rank, Tag::stop});
      --active_workers_;
    }
  }

  JobSource& results_;
  int active_workers_;
  std::atomic<bool> abandoned_ = false;
};

void tell_others(int ranks, Tag tag) {
  for (int rank = 1; rank < ranks; ++rank) {
    send({rank, tag});
  }
}

Message receive() {
  while (interrupt_status() == 0) {
    if (std::optional<Message> message = poll()) {
      return std::move(*message);
    }
  }
  throw Interrupted();
}

class RemoteJobSource final : public JobSource {
 public:
  std::optional<Job> next_job() override {
    send({0, Tag::ready});
    const Message answer = receive();
    return answer.tag == Tag::job ? std::optional(decode_job(answer.text)) : std::nullopt;
  }

  void deliver(const MethodOutcome& outcome) override { send({0, Tag::result, encode(outcome)}); }
};

// A worker copies its data while rank 0 validates, so that both see the same version of the files.
void compute_for_coordinator(const std::vector<std::string>& arguments, int default_threads) {
  std::optional<LoadedExperiment> experiment;
  std::optional<std::string> setup_error;
  try {
    Request request = parse_command_line(arguments).request;
    request.threads = request.threads > 0 ? request.threads : default_threads;
    request.interrupted = [] { return interrupt_status() != 0; };
    experiment.emplace(request, [](std::string_view /*said by rank 0*/) {});
    experiment->copy_data_files();
  } catch (const InputError& error) {
    setup_error = error.what();
  }
  if (receive().tag != Tag::start) {
    return;
  }
  if (setup_error) {  // This machine lacks a file that rank 0 has.
    send({0, Tag::give_up, *setup_error});
    return;
  }
  RemoteJobSource source;
  run_jobs(*experiment, source, {});
}

}  // namespace

int run_coordinator(const std::vector<std::string>& arguments, int ranks, int default_threads) {
  enum class Others { waiting, computing, done } others = Others::waiting;
  const auto compute = [&](LoadedExperiment& experiment, JobSource& results,
                           const Progress& progress) {
    tell_others(ranks, Tag::start);
    others = Others::computing;
    Dispatcher(results, ranks).run(experiment, progress);
    others = Others::done;
  };
  const int status = run_program(arguments, {compute, default_threads});
  if (interrupt_status() != 0) {
    return status;
  }
  if (others == Others::computing) {
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  if (others == Others::waiting) {
    tell_others(ranks, Tag::stop);
  }
  MPI_Finalize();
  return status;
}

int run_worker(const std::vector<std::string>& arguments, int default_threads) {
  try {
    compute_for_coordinator(arguments, default_threads);
  } catch (const Interrupted&) {
    return interrupt_status();
  } catch (...) {
    Console().error(current_failure());
    MPI_Abort(MPI_COMM_WORLD, kFailed);
  }
  MPI_Finalize();
  return kDone;
}

}  // namespace pathwise::mpi
