// Results as JSON text, which is how they are saved, sent between machines and printed.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/results/measurement.hpp"
#include "host/results/summary.hpp"

namespace pathwise {

/// An element of `methods`, on one line.
std::string method_json(const Measurement& measurement);

/// The same method, failed and without its bounds.
std::string withheld_json(std::string_view method, const std::string& error);

/// An element of `runs`, laid out for its place in the document.
std::string run_json(const RunHeader& header, const std::vector<std::string>& methods);

/// The same for --show, which has no methods.
std::string shown_run_json(const RunHeader& header);

/// On one line.
std::string value_json(const Value& value);

/// These throw a std::exception if the text is not what the functions above write.
MethodSummary read_method(std::string_view json);
RunSummary read_run(std::string_view json);

}  // namespace pathwise
