// pathwise.lib._core, which only the package's own Python code calls. Results cross as each run's
// JSON, and are handed back for their tables, text and report.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <atomic>
#include <charconv>
#include <mutex>
#include <system_error>
#include <tuple>
#include <utility>

#include "base/json/json.hpp"
#include "base/settings/keys.hpp"
#include "base/text/formulas.hpp"
#include "base/text/printable.hpp"
#include "host/sweep/result_collector.hpp"
#include "host/sweep/single_fit.hpp"
#include "output/comparison/summarise.hpp"
#include "output/report/report.hpp"
#include "output/tables/latex.hpp"
#include "output/tables/tidy.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

namespace py = pybind11;
using Texts = std::vector<std::string>;
using Folders = std::vector<std::filesystem::path>;

// File names and plugins' messages need not be UTF-8.
py::str decoded(std::string_view text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// `object` holds only what TOML can.
Value value_of(py::handle object) {
  if (py::isinstance<py::bool_>(object)) {
    return {.type = Value::Type::boolean, .boolean = object.cast<bool>()};
  }
  if (py::isinstance<py::int_>(object)) {
    return {.type = Value::Type::integer,
            .integer = object.cast<std::int64_t>(),
            .number = object.cast<double>()};
  }
  if (py::isinstance<py::float_>(object)) {
    return {.type = Value::Type::number, .number = object.cast<double>()};
  }
  if (py::isinstance<py::str>(object)) {
    return {.type = Value::Type::text, .text = object.cast<std::string>()};
  }
  const bool is_table = py::isinstance<py::dict>(object);
  Value value{.type = is_table ? Value::Type::table : Value::Type::list};
  for (const py::handle item : object) {
    value.items.push_back(is_table ? value_of(py::object(object[item])) : value_of(item));
    value.items.back().name = is_table ? item.cast<std::string>() : "";
  }
  return value;
}

/// One thread computes it, while another follows it and may stop it.
class Valuation {
 public:
  Valuation(const std::filesystem::path& file, const py::object& settings,
            const py::dict& overrides, const Texts& assignments, const Texts& only,
            const Folders& plugin_path, const Folders& data_path,
            const std::optional<std::filesystem::path>& out, int threads,
            const std::optional<std::filesystem::path>& write_lp)
      : request_{file,
                 assignments,
                 only,
                 plugin_path,
                 data_path,
                 out.value_or(""),
                 threads,
                 [this] { return stopped_.load(); },
                 write_lp.value_or("")},
        settings_(settings.is_none() ? std::nullopt : std::optional(value_of(settings))),
        overrides_(value_of(overrides)) {}

  /// Gives the runs. If it is stopped, those are the ones that it had begun.
  Texts compute() {
    const TextSink warn = [this](std::string_view message) { note(warnings_, message); };
    LoadedExperiment experiment(request_, warn, settings_, overrides_);
    experiment.validate();
    ResultCollector results(experiment,
                            {.warn = warn,
                             .fail = [this](std::string_view message) { note(failures_, message); },
                             .run_ended = [](const Json& /*run*/) {}});
    try {
      run_jobs(experiment, results, std::bind_front(&Valuation::note_progress, this));
    } catch (const Interrupted&) {
      results.close_open_runs();
    }
    std::ignore = results.publish();
    input_was_bad_ = results.input_was_bad();
    Texts runs;
    results.runs().for_each([&](std::string_view json) { runs.emplace_back(json); });
    return runs;
  }

  /// The result refers to this object.
  std::unique_ptr<SingleFit> fit() {
    const TextSink warn = [this](std::string_view message) { note(warnings_, message); };
    return std::make_unique<SingleFit>(
        std::make_unique<LoadedExperiment>(request_, warn, settings_, overrides_),
        std::bind_front(&Valuation::note_progress, this), warn);
  }

  void stop() { stopped_ = true; }
  [[nodiscard]] bool input_was_bad() const { return input_was_bad_; }

  py::tuple progress() {
    const std::scoped_lock lock(mutex_);
    const auto& [subject, activity, done] = progress_;
    return py::make_tuple(printable(subject), printable(activity), done);
  }
  py::list take_warnings() { return take(warnings_); }
  py::list take_failures() { return take(failures_); }

 private:
  void note_progress(std::string_view subject, std::string_view activity, double done) {
    const std::scoped_lock lock(mutex_);
    progress_ = {std::string(subject), std::string(activity), done};
  }

  void note(Texts& messages, std::string_view message) {
    const std::scoped_lock lock(mutex_);
    messages.emplace_back(message);
  }

  py::list take(Texts& messages) {
    const std::scoped_lock lock(mutex_);
    py::list list;
    for (const std::string& message : std::exchange(messages, {})) {
      list.append(printable_lines(message));
    }
    return list;
  }

  std::atomic<bool> stopped_ = false;
  Request request_;
  std::optional<Value> settings_;
  Value overrides_;
  bool input_was_bad_ = false;
  std::mutex mutex_;
  std::tuple<std::string, std::string, double> progress_;
  Texts warnings_;
  Texts failures_;
};

void set_places(Value& value, const std::string& place) {
  value.place = place;
  for (Value& item : value.items) {
    set_places(item, place);
  }
}

/// Returns JSON. See PolicyQuery::answer().
py::str decide(const SingleFit& fit, const py::dict& arguments) {
  Value question = value_of(arguments);
  set_keys(question, "");
  set_places(question, "decide()");
  return decoded(one_line(fit.policy().answer(question)));
}

Spool spool_of(const Texts& runs) {
  Spool spool(static_cast<int>(runs.size()), {});
  for (const std::string& run : runs) {
    spool.add(spool.size(), run);
  }
  return spool;
}

py::object object_of(const TidyCell& cell) {
  switch (cell.kind) {
    case TidyCell::Kind::empty:
      return py::none();
    case TidyCell::Kind::boolean:
      return py::bool_(cell.text == "true");
    case TidyCell::Kind::integer:
      return py::int_(std::stoll(cell.text));
    case TidyCell::Kind::number: {
      double number = 0;
      std::from_chars(cell.text.data(), cell.text.data() + cell.text.size(), number);
      return py::float_(number);
    }
    default:
      return decoded(cell.text);
  }
}

/// The headers, and then the rows.
py::list table_of(const Texts& runs, const std::string& name) {
  py::list rows;
  const auto take = [&](const TidyRow& row) {
    py::list cells;
    for (const TidyCell& cell : row) {
      cells.append(object_of(cell));
    }
    rows.append(cells);
  };
  const Spool spool = spool_of(runs);
  write_tidy_tables(spool,
                    name == "summary" || name == "backtest_means" ? summarise(spool) : Json(),
                    {{name, take}});
  return rows;
}

py::str report_of(const Texts& runs) {
  std::string page;
  const Spool spool = spool_of(runs);
  write_report(spool, summarise(spool), true, [&](std::string_view text) { page += text; });
  return decoded(page);
}

py::str text_of(const Texts& runs) {
  return printable_lines(runs.size() == 1 ? run_table(Json::parse(runs[0]), 1)
                                          : comparison_text(spool_of(runs)));
}

py::str latex_of(const Texts& runs) {
  return latex_document(comparison_table(summarise(spool_of(runs))));
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    const py::object type = py::module_::import("pathwise._errors").attr("InputError");
    PyErr_SetObject(type.ptr(), decoded(error.what()).ptr());
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError,
                    py::make_tuple(error.code().value(), printable(error.what())).ptr());
  }
}

}  // namespace
}  // namespace pathwise

PYBIND11_MODULE(_core, core) {
  using namespace pathwise;
  py::register_local_exception_translator(translate);
  core.attr("version") = PATHWISE_VERSION;
  py::class_<SingleFit>(core, "SingleFit")
      .def("value", &SingleFit::value)
      .def("commodities", &SingleFit::commodities)
      .def("decide", decide);
  py::class_<Valuation>(core, "Valuation")
      .def(py::init<const std::filesystem::path&, const py::object&, const py::dict&, const Texts&,
                    const Texts&, const Folders&, const Folders&,
                    const std::optional<std::filesystem::path>&, int,
                    const std::optional<std::filesystem::path>&>())
      .def("compute", &Valuation::compute, py::call_guard<py::gil_scoped_release>())
      .def("fit", &Valuation::fit, py::keep_alive<0, 1>(), py::call_guard<py::gil_scoped_release>())
      .def("stop", &Valuation::stop)
      .def("input_was_bad", &Valuation::input_was_bad)
      .def("progress", &Valuation::progress)
      .def("take_warnings", &Valuation::take_warnings)
      .def("take_failures", &Valuation::take_failures);
  core.def("table", table_of);
  core.def("report", report_of);
  core.def("latex", latex_of);
  core.def("text", text_of);
  core.def("printable", printable_lines);
  core.def("with_formulas_guarded", with_formulas_guarded);
}
