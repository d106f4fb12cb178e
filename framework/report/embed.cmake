# Writes OUTPUT, a C++ file that holds the report's page and the schema of run files as text.
# The page is page/page.html with its style sheets, D3 (the file D3) and its scripts put into it.
set(here ${CMAKE_CURRENT_LIST_DIR})
file(READ ${here}/page/page.html page)
file(READ ${here}/schema.json schema)
file(READ ${D3} d3)
string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" d3 "${d3}")

# The scripts only declare things, so their order does not matter.
foreach(kind css js)
  file(GLOB files ${here}/page/*.${kind})
  foreach(file IN LISTS files)
    file(READ ${file} text)
    string(APPEND ${kind} "${text}\n")
  endforeach()
endforeach()

foreach(part css d3 js)
  string(REPLACE "/*@${part}@*/" "${${part}}" page "${page}")
endforeach()

file(WRITE ${OUTPUT} "#include \"report/page.hpp\"

using namespace std::string_view_literals;
const std::string_view ravine::host::page_template = R\"embedded(${page})embedded\"sv;
const std::string_view ravine::host::schema_template = R\"embedded(${schema})embedded\"sv;
")
