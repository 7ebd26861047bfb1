# Bundles the station's page and compiles it into kelpie_servers, as PageFiles().

find_program(KELPIE_ESBUILD esbuild REQUIRED)

set(page_source ${CMAKE_CURRENT_LIST_DIR}/page)
set(page_output ${PROJECT_BINARY_DIR}/generated/page)
set(page_files index.html icon.svg station.css station.js)
list(TRANSFORM page_files PREPEND ${page_output}/)
file(GLOB_RECURSE page_inputs CONFIGURE_DEPENDS ${page_source}/*)

add_custom_command(OUTPUT ${page_files}
  COMMAND ${KELPIE_ESBUILD} ${page_source}/main.ts --bundle --minify --target=es2021
    --log-level=warning --outfile=${page_output}/station.js
  COMMAND ${CMAKE_COMMAND} -E copy ${page_source}/index.html ${page_source}/icon.svg ${page_output}
  DEPENDS ${page_inputs}
  COMMENT "Bundling the station's page" VERBATIM)
kelpie_embed(kelpie_servers PageFiles ${page_output} ${page_files})
