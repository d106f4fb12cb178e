// The presolve of CoinUtils 2.11, which Cbc calls, can lose an empty array of its own.
// NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer looks for this name.
extern "C" [[gnu::visibility("default")]] const char* __lsan_default_suppressions() {
  return "leak:presolve_dupmajor";
}
