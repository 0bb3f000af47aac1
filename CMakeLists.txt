cmake_minimum_required(VERSION 3.25)
project(tightknit VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "A gRPC server that finds the tightly knit groups in a graph")

option(TIGHTKNIT_TESTS "Build the tests" OFF)
option(TIGHTKNIT_BENCHMARKS "Build the benchmarks" OFF)
option(TIGHTKNIT_WERROR "Treat compiler warnings as errors" OFF)
set(TIGHTKNIT_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${TIGHTKNIT_WERROR}>:-Werror>)
# g++ 12 warns falsely inside std::string's operator+ (GCC bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(TIGHTKNIT_SANITIZE)
  add_compile_options(-fsanitize=${TIGHTKNIT_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=${TIGHTKNIT_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(Protobuf MODULE REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)

add_subdirectory(proto)
add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(client)
add_subdirectory(deploy)
if(TIGHTKNIT_TESTS OR TIGHTKNIT_BENCHMARKS)
  enable_testing()
  add_subdirectory(tests)
endif()
