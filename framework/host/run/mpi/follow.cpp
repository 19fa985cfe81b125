#include <mpi.h>

#include "host/loading/failure.hpp"
#include "host/run/cli/command_line.hpp"
#include "host/run/cli/console.hpp"
#include "host/run/cli/program.hpp"
#include "host/run/cli/signals.hpp"
#include "host/run/mpi/messages.hpp"
#include "host/run/mpi/ranks.hpp"

namespace pathwise::mpi {
namespace {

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

void take_part(const std::vector<std::string>& arguments, int default_threads) {
  Request request = parse_command_line(arguments).request;
  request.threads = request.threads > 0 ? request.threads : default_threads;
  request.interrupted = [] { return interrupt_status() != 0; };
  std::optional<Study> study;
  try {
    study.emplace(request, [](std::string_view /*said by rank 0*/) {});
  } catch (const InputError& error) {  // This machine lacks a file that rank 0 has.
    send({0, Tag::give_up, error.what()});
    return;
  }
  RankZero source;
  work(*study, source, {});
}

}  // namespace

int follow(const std::vector<std::string>& arguments, int default_threads) {
  try {
    if (receive().tag == Tag::start) {
      take_part(arguments, default_threads);
    }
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
