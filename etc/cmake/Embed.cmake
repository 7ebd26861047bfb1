# kelpie_embed(TARGET FUNCTION BASE_DIR FILE...) compiles files into TARGET. It defines
#   std::span<const kelpie::EmbeddedFile> kelpie::FUNCTION();
# in which each file is named by its path below BASE_DIR.
function(kelpie_embed target function base_dir)
  set(source ${PROJECT_BINARY_DIR}/generated/embedded/${function}.cpp)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DBASE_DIR=${base_dir} "-DFILES=${ARGN}"
      -DOUTPUT=${source} -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    COMMENT "Embedding ${function}" VERBATIM)
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  set(index 0)
  foreach(path ${FILES})
    file(RELATIVE_PATH name ${BASE_DIR} ${path})
    file(SIZE ${path} size)
    file(READ ${path} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    # Aligned, so that a FlatBuffer can be read in place.
    string(APPEND arrays "alignas(8) const char kFile${index}[] = \"${bytes}\";\n")
    string(APPEND entries "{\"${name}\", {kFile${index}, ${size}}},\n")
    math(EXPR index "${index} + 1")
  endforeach()
  file(WRITE ${OUTPUT} "#include \"schemas/support/embedded_file.hpp\"\nnamespace kelpie {\n"
    "namespace {\n${arrays}const EmbeddedFile kFiles[] = {\n${entries}};\n}\n"
    "std::span<const EmbeddedFile> ${FUNCTION}() { return kFiles; }\n}\n")
endif()
