cmake_minimum_required(VERSION 3.18)
project(gapsmt LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

# -DCMAKE_BUILD_TYPE=Sanitize: stop at the first bad address or undefined behaviour.
set(CMAKE_CXX_FLAGS_SANITIZE
  "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# Builds gapsmt.<package>._kernel from the C++ files of that package.
function(add_kernel package)
  set(target ${package}_kernel)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS gapsmt/${package}/*.cpp)
  nanobind_add_module(${target} NOMINSIZE NB_DOMAIN gapsmt ${sources})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME _kernel LIBRARY_OUTPUT_DIRECTORY gapsmt/${package})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  if(NOT MSVC)
    # Fused multiply-adds would make scores depend on the processor.
    target_compile_options(${target} PRIVATE -Wall -Wextra -ffp-contract=off)
  endif()
  install(TARGETS ${target} LIBRARY DESTINATION gapsmt/${package})
endfunction()

file(GLOB bindings CONFIGURE_DEPENDS gapsmt/*/bindings.cpp)
foreach(binding ${bindings})
  get_filename_component(folder ${binding} DIRECTORY)
  get_filename_component(package ${folder} NAME)
  add_kernel(${package})
endforeach()

# Local search scores with the decoder's own code.
target_sources(refinement_kernel PRIVATE
  gapsmt/decoder/step/chart.cpp gapsmt/decoder/derivations.cpp gapsmt/decoder/step/options.cpp)
