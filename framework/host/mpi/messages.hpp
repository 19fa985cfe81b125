// Text messages between the ranks of MPI_COMM_WORLD. Use them from the thread that called MPI_Init.
#pragma once

#include <optional>
#include <string>

#include "host/sweep/jobs.hpp"

namespace pathwise::mpi {

enum class Tag {
  start,    ///< From rank 0: the experiment is valid.
  job,      ///< From rank 0: an encoded job.
  stop,     ///< From rank 0: there is nothing more to do.
  ready,    ///< To rank 0: asks for a job.
  result,   ///< To rank 0: an encoded delivery.
  give_up,  ///< To rank 0: why this rank cannot take part.
};

struct Message {
  int rank = 0;  ///< The rank that it goes to or comes from.
  Tag tag = Tag::stop;
  std::string text;
};

void send(const Message& message);

/// Returns the next message, or nothing after a short sleep. A blocking receive would busy-wait.
std::optional<Message> poll();

std::string encode(const Job& job);
Job decode_job(const std::string& text);

std::string encode(const MethodOutcome& outcome);
MethodOutcome decode_outcome(const std::string& text);

}  // namespace pathwise::mpi
