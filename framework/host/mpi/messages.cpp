#include "host/mpi/messages.hpp"

#include <fmt/core.h>
#include <mpi.h>

#include <chrono>
#include <sstream>
#include <thread>

namespace pathwise::mpi {

void send(const Message& message) {
  MPI_Send(message.text.data(), static_cast<int>(message.text.size()), MPI_CHAR, message.rank,
           static_cast<int>(message.tag), MPI_COMM_WORLD);
}

std::optional<Message> poll() {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return std::nullopt;
  }
  int size = 0;
  MPI_Get_count(&status, MPI_CHAR, &size);
  Message message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), std::string(size, '\0')};
  MPI_Recv(message.text.data(), size, MPI_CHAR, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

std::string encode(const Job& job) {
  std::string text = fmt::format("{} {}", job.run, job.variant);
  for (const Job::Task& task : job.tasks) {
    text += fmt::format("\n{} {} {}", task.method, task.fingerprint, task.unfinished);
  }
  return text;
}

Job decode_job(const std::string& text) {
  std::istringstream words(text);
  Job job;
  words >> job.run >> job.variant;
  for (Job::Task task; words >> task.method >> task.fingerprint;) {
    task.unfinished.clear();
    std::getline(words.ignore(), task.unfinished);
    job.tasks.push_back(task);
  }
  return job;
}

std::string encode(const MethodOutcome& outcome) {
  return fmt::format("{} {} {} {:d} {:d} {}", outcome.run, outcome.variant, outcome.method,
                     outcome.bad_input, outcome.is_finished, outcome.json);
}

MethodOutcome decode_outcome(const std::string& text) {
  std::istringstream words(text);
  MethodOutcome outcome;
  words >> outcome.run >> outcome.variant >> outcome.method >> outcome.bad_input >>
      outcome.is_finished >> std::ws;
  std::getline(words, outcome.json);
  return outcome;
}

}  // namespace pathwise::mpi
