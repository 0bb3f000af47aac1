set(TIGHTKNIT_GENERATED_DIR ${PROJECT_BINARY_DIR}/generated CACHE INTERNAL "")
file(MAKE_DIRECTORY ${TIGHTKNIT_GENERATED_DIR})

# tightknit_proto_library(<target> ROOT <import dir> [MESSAGES <file>...] [SERVICES <file>...])
# Files are relative to ROOT. SERVICES get gRPC stubs as well as messages.
function(tightknit_proto_library target)
  cmake_parse_arguments(arg "" "ROOT" "MESSAGES;SERVICES" ${ARGN})
  set(inputs ${arg_MESSAGES} ${arg_SERVICES})
  list(TRANSFORM inputs PREPEND ${arg_ROOT}/)
  set(sources)
  foreach(file IN LISTS arg_MESSAGES arg_SERVICES)
    string(REGEX REPLACE "\\.proto$" "" stem ${TIGHTKNIT_GENERATED_DIR}/${file})
    set(outputs ${stem}.pb.cc ${stem}.pb.h)
    set(flags --cpp_out=${TIGHTKNIT_GENERATED_DIR})
    if(file IN_LIST arg_SERVICES)
      list(APPEND outputs ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
      list(APPEND flags --grpc_out=${TIGHTKNIT_GENERATED_DIR}
           --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
    endif()
    add_custom_command(OUTPUT ${outputs} DEPENDS ${inputs}
                       COMMAND protobuf::protoc -I ${arg_ROOT} ${flags} ${arg_ROOT}/${file})
    list(APPEND sources ${outputs})
  endforeach()
  add_library(${target} STATIC ${sources})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -w ${TIGHTKNIT_MODEST_OPTIMISATION})
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${TIGHTKNIT_GENERATED_DIR}>)
  target_link_libraries(${target} PUBLIC protobuf::libprotobuf gRPC::grpc++)
endfunction()

tightknit_proto_library(tightknit_proto
  ROOT ${CMAKE_CURRENT_SOURCE_DIR}
  MESSAGES tightknit/v1/config.proto tightknit/v1/graph.proto tightknit/v1/subgraph.proto
  SERVICES tightknit/v1/admin.proto tightknit/v1/query.proto)
