// Tells apart builds of one version of the program.
#pragma once

namespace pathwise {

/// A checksum of the framework's code that can affect a result. runexp, runexp-mpi and
/// libpathwise_run of one build share it, so each can resume the others' work.
const char* build_id();

}  // namespace pathwise
