// AMPL's protocol, by which Pyomo, JuMP and AMPL call a solver: `ravine STUB -AMPL [key=value...]`
// reads STUB.nl and writes STUB.sol.
#pragma once

#include <filesystem>
#include <ravine/solver.hpp>
#include <string>
#include <vector>

namespace ravine::cli {

/// A solver for the model in an .nl file.
Solver nl_solver(const std::filesystem::path& file);

/// Whether the program's arguments are those of this protocol.
bool is_ampl_call(const std::vector<std::string>& words);
/// Returns the exit code, which is 0 whenever a solution file was written.
int answer_ampl_call(const std::vector<std::string>& words);

/// Writes the .sol file beside `nl_file`, and returns its message.
std::string write_solution(const std::filesystem::path& nl_file, const Result& result,
                           std::size_t objective_number);

}  // namespace ravine::cli
