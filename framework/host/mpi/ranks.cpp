#include "host/mpi/ranks.hpp"

#include <fmt/core.h>
#include <mpi.h>

#include <atomic>
#include <future>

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
  Dispatcher(JobSource& results, int ranks) : ledger_(results), busy_(ranks - 1) {}

  void run(LoadedExperiment& experiment, const Progress& progress) {
    std::future<void> own =
        std::async(std::launch::async, [&] { work(experiment, *this, progress); });
    try {
      while (busy_ > 0) {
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
  std::optional<Job> next_job() override { return abandoned_ ? std::nullopt : ledger_.next_job(); }

  void deliver(const Delivery& delivery) override { ledger_.deliver(delivery); }

  void answer(const Message& message) {
    if (message.tag == Tag::result) {
      deliver(decode_delivery(message.text));
    } else if (message.tag == Tag::give_up) {
      Console().warn(fmt::format("rank {} takes no part: {}", message.rank, message.text));
      --busy_;
    } else if (const std::optional<Job> job = next_job()) {
      send({message.rank, Tag::job, encode(*job)});
    } else {
      send({message.rank, Tag::stop});
      --busy_;
    }
  }

  JobSource& ledger_;
  int busy_;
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

class RankZero final : public JobSource {
 public:
  std::optional<Job> next_job() override {
    send({0, Tag::ready});
    const Message answer = receive();
    return answer.tag == Tag::job ? std::optional(decode_job(answer.text)) : std::nullopt;
  }

  void deliver(const Delivery& delivery) override { send({0, Tag::result, encode(delivery)}); }
};

// It copies its data while rank 0 validates, so that both have the files of the same moment.
void take_part(const std::vector<std::string>& arguments, int default_threads) {
  std::optional<LoadedExperiment> experiment;
  std::optional<std::string> obstacle;
  try {
    Request request = parse_command_line(arguments).request;
    request.threads = request.threads > 0 ? request.threads : default_threads;
    request.interrupted = [] { return interrupt_status() != 0; };
    experiment.emplace(request, [](std::string_view /*said by rank 0*/) {});
    experiment->copy_data_files();
  } catch (const InputError& error) {
    obstacle = error.what();
  }
  if (receive().tag != Tag::start) {
    return;
  }
  if (obstacle) {  // This machine lacks a file that rank 0 has.
    send({0, Tag::give_up, *obstacle});
    return;
  }
  RankZero source;
  work(*experiment, source, {});
}

}  // namespace

int lead(const std::vector<std::string>& arguments, int ranks, int default_threads) {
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

int follow(const std::vector<std::string>& arguments, int default_threads) {
  try {
    take_part(arguments, default_threads);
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
