#include "report/findings_text.hpp"

namespace ravine::host {

std::string findings_text(const Result& result) {
  return result.findings ? "\nFindings\n" + value_text(result.findings, "  ") : "";
}

}  // namespace ravine::host
