# Writes OUTPUT, a C++ file that holds the report's page and the schema of run files as text.
# The page is page/page.html with its style sheet, D3 (the file D3) and its scripts put into it.
set(here ${CMAKE_CURRENT_LIST_DIR})
file(READ ${here}/page/page.html page)
file(READ ${here}/page/page.css style)
file(READ ${here}/schema.json schema)
file(READ ${D3} d3)
string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" d3 "${d3}")

# The scripts only declare things, so their order does not matter.
file(GLOB files ${here}/page/*.js)
foreach(file IN LISTS files)
  file(READ ${file} script)
  string(APPEND scripts "${script}\n")
endforeach()

foreach(part style d3 scripts)
  string(REPLACE "/*@${part}@*/" "${${part}}" page "${page}")
endforeach()

file(WRITE ${OUTPUT} "#include \"report/page.hpp\"

using namespace std::string_view_literals;
const std::string_view ravine::host::page_template = R\"embedded(${page})embedded\"sv;
const std::string_view ravine::host::schema_template = R\"embedded(${schema})embedded\"sv;
")
