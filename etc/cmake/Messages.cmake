# kelpie_messages(TARGET SCHEMA) compiles a FlatBuffers schema of your own for TARGET, which can then
# include NAME_generated.h and NAME_bfbs_generated.h. The schema needs a root_type.
function(kelpie_messages target schema)
  cmake_path(ABSOLUTE_PATH schema)
  cmake_path(GET schema STEM name)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}_messages)
  set(headers ${folder}/${name}_generated.h ${folder}/${name}_bfbs_generated.h)
  add_custom_command(OUTPUT ${headers}
    COMMAND flatbuffers::flatc --cpp --cpp-std c++17 --gen-object-api --gen-name-strings
      --scoped-enums --binary --schema --bfbs-gen-embed -o ${folder} ${schema}
    DEPENDS ${schema} COMMENT "Compiling ${name}.fbs" VERBATIM)
  target_sources(${target} PRIVATE ${headers})
  target_include_directories(${target} SYSTEM PRIVATE ${folder})
endfunction()
