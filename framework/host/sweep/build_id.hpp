// Tells apart builds of one version of the program.
#pragma once

namespace pathwise {

/// A checksum of the host's libraries that can change a number. runexp, runexp-mpi and
/// libpathwise_run of one build share it, so each can resume the others' work.
const char* build_id();

}  // namespace pathwise
