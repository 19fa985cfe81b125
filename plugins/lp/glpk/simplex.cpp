#include "simplex.hpp"

#include <algorithm>
#include <condition_variable>
#include <csetjmp>
#include <exception>
#include <future>
#include <limits>
#include <mutex>
#include <stdexcept>

#include "pathwise/toolkit/lp.hpp"

namespace pathwise {
namespace {

// GLPK's hooks leave by longjmp, so nothing between them and guarded_solve() has a destructor.
struct Session {
  GlpkModel& model;
  const LpLimits& limits;
  LpSolution& solution;
  bool well_scaled = false;
  double start = 0;
  std::jmp_buf exit{};
};

// The simplex has no callback, but it prints its progress at fixed times.
int on_output(void* info, const char* /*text*/) {
  Session& session = *static_cast<Session*>(info);
  if (session.limits.interrupted()) {
    session.solution.status = LpStatus::interrupted;
    std::longjmp(session.exit, 1);
  }
  return 1;  // Prints nothing.
}

void on_error(void* info) {
  Session& session = *static_cast<Session*>(info);
  session.solution.status = LpStatus::failed;
  std::longjmp(session.exit, 1);
}

int bound_type(const GlpkVariable& variable) {
  if (variable.lower == -kInfinity) {
    return variable.upper == kInfinity ? GLP_FR : GLP_UP;
  }
  if (variable.upper == kInfinity) {
    return GLP_LO;
  }
  return variable.lower == variable.upper ? GLP_FX : GLP_DB;
}

std::vector<double> largest_by_row(const GlpkModel& model) {
  std::vector<double> largest(model.rows.size());
  for (std::size_t k = 1; k < model.entry_values.size(); ++k) {
    double& row = largest[model.entry_rows[k] - 1];
    row = std::max(row, std::abs(model.entry_values[k]));
  }
  return largest;
}

void load(glp_prob* lp, const GlpkModel& model) {
  for (const GlpkVariable& row : model.rows) {
    const int i = glp_add_rows(lp, 1);
    glp_set_row_bnds(lp, i, bound_type(row), row.lower, row.upper);
    glp_set_row_stat(lp, i, row.basis_status);
  }
  for (const GlpkVariable& column : model.columns) {
    const int j = glp_add_cols(lp, 1);
    glp_set_col_bnds(lp, j, bound_type(column), column.lower, column.upper);
    glp_set_obj_coef(lp, j, column.cost);
    glp_set_col_stat(lp, j, column.basis_status);
  }
  glp_load_matrix(lp, static_cast<int>(model.entry_values.size()) - 1, model.entry_rows.data(),
                  model.entry_columns.data(), model.entry_values.data());
}

LpStatus run(glp_prob* lp, int method, const Session& session) {
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.meth = method;
  // The long step flips many bounded columns in one iteration.
  settings.r_test = method == GLP_PRIMAL ? GLP_RT_HAR : GLP_RT_FLIP;
  settings.tol_bnd = 1e-9;
  settings.tol_dj = 1e-9;
  settings.out_frq = 100;  // Milliseconds.
  const double left = 1000 * session.limits.seconds - (glp_time() - session.start);
  settings.tm_lim = static_cast<int>(std::clamp<double>(left, 0, std::numeric_limits<int>::max()));
  switch (glp_simplex(lp, &settings)) {
    case 0:
      break;
    case GLP_ETMLIM:
      return LpStatus::time_limit;
    case GLP_EBOUND:  // A lower bound above its upper one.
      return LpStatus::infeasible;
    default:
      return LpStatus::failed;
  }
  switch (glp_get_status(lp)) {
    case GLP_OPT:
      return LpStatus::optimal;
    case GLP_NOFEAS:
      return LpStatus::infeasible;
    case GLP_UNBND:
      return LpStatus::unbounded;
    default:
      return LpStatus::failed;
  }
}

void read_back(glp_prob* lp, Session& session) {
  LpSolution& solution = session.solution;
  solution.iterations = glp_get_it_cnt(lp);
  solution.objective = glp_get_obj_val(lp);
  for (int i = 0; i < glp_get_num_rows(lp); ++i) {
    session.model.rows[i].basis_status = glp_get_row_stat(lp, i + 1);
    solution.duals[i] = glp_get_row_dual(lp, i + 1);
  }
  for (int j = 0; j < glp_get_num_cols(lp); ++j) {
    session.model.columns[j].basis_status = glp_get_col_stat(lp, j + 1);
    solution.primal[j] = glp_get_col_prim(lp, j + 1);
  }
}

void solve(Session& session) {
  glp_prob* lp = glp_create_prob();
  load(lp, session.model);
  if (!session.well_scaled) {
    glp_scale_prob(lp, GLP_SF_AUTO);
  }
  LpStatus status = run(lp, GLP_DUALP, session);
  if (status == LpStatus::failed) {
    // Without a dual feasible point, only the primal simplex tells infeasible from unbounded.
    // A fresh basis also gets it past most numerical trouble.
    glp_std_basis(lp);
    status = run(lp, GLP_PRIMAL, session);
  }
  session.solution.status = status;
  read_back(lp, session);
  glp_delete_prob(lp);
}

void guarded_solve(Session& session) {
  if (setjmp(session.exit) == 0) {
    solve(session);
  }
}

struct ScopeExit {
  std::function<void()> act;
  ~ScopeExit() { act(); }
};

/// On a thread whose GLPK state has just been made, and so is ours to discard.
LpSolution solve_here(GlpkModel& model, const LpLimits& limits) {
  const ScopeExit discard{glp_free_env};
  LpSolution solution;
  solution.primal.resize(model.columns.size());
  solution.duals.resize(model.rows.size());
  Session session{model, limits, solution, is_well_scaled(largest_by_row(model)), glp_time()};
  glp_term_hook(on_output, &session);
  glp_error_hook(on_error, &session);
  guarded_solve(session);
  return solution;
}

/// Solves on a new thread. The two threads take turns, so that the caller's still polls for
/// interrupts.
class SolverThread {
 public:
  LpSolution solve(GlpkModel& model, const LpLimits& limits) {
    std::future<LpSolution> solution = std::async(std::launch::async, [&] {
      const ScopeExit finish{[this] { pass_to(Turn::nobody); }};
      if (glp_init_env() != 0) {
        throw std::runtime_error("GLPK is in use, and was built without thread-local storage");
      }
      return solve_here(model, {limits.seconds, [this] { return ask_if_interrupted(); }});
    });
    while (wait_while(Turn::solver) == Turn::caller) {
      stop_ = limits.interrupted();
      pass_to(Turn::solver);
    }
    return solution.get();
  }

 private:
  enum class Turn { solver, caller, nobody };

  bool ask_if_interrupted() {
    pass_to(Turn::caller);
    wait_while(Turn::caller);
    return stop_;
  }

  void pass_to(Turn next) {
    const std::scoped_lock lock(mutex_);
    turn_ = next;
    changed_.notify_all();
  }

  Turn wait_while(Turn other) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return turn_ != other; });
    return turn_;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  Turn turn_ = Turn::solver;
  bool stop_ = false;
};

}  // namespace

LpSolution solve_with_glpk(GlpkModel& model, const LpLimits& limits) {
  std::exception_ptr failure;  // An exception must not unwind through GLPK's C code.
  const auto interrupted = [&] {
    try {
      return limits.interrupted && limits.interrupted();
    } catch (...) {
      failure = std::current_exception();
      return true;
    }
  };
  const bool in_use = glp_init_env() == 1;  // Other code on this thread is using GLPK.
  LpSolution solution = in_use ? SolverThread().solve(model, {limits.seconds, interrupted})
                               : solve_here(model, {limits.seconds, interrupted});
  if (failure) {
    std::rethrow_exception(failure);
  }
  return solution;
}

}  // namespace pathwise
