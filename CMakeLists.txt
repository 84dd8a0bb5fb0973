cmake_minimum_required(VERSION 3.18)
project(gapsmt LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

# -DCMAKE_BUILD_TYPE=Sanitize: stop at the first bad address or undefined behaviour.
set(CMAKE_CXX_FLAGS_SANITIZE
  "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer")

# The files of a target are compiled as one, since parsing headers is half of the work. So two files
# of one namespace cannot define the same private name.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

add_library(kernel_settings INTERFACE)
target_include_directories(kernel_settings INTERFACE ${PROJECT_SOURCE_DIR})
if(NOT MSVC)
  # Fused multiply-adds would make scores depend on the processor.
  target_compile_options(kernel_settings INTERFACE -Wall -Wextra -ffp-contract=off)
endif()

# The decoder without its bindings is a library, since local search scores with the same code.
file(GLOB_RECURSE decoder_sources CONFIGURE_DEPENDS gapsmt/decoder/*.cpp)
list(FILTER decoder_sources EXCLUDE REGEX "/bindings\\.cpp$")
add_library(decoder STATIC ${decoder_sources})
set_target_properties(decoder PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_link_libraries(decoder PUBLIC kernel_settings)
if(NOT MSVC)
  # As nanobind compiles a module: some systems would add a check to each call of the search.
  target_compile_options(decoder PRIVATE -fno-stack-protector)
endif()

# Each package with a bindings.cpp gets a module _kernel, made of the C++ files of that package.
file(GLOB bindings CONFIGURE_DEPENDS gapsmt/*/bindings.cpp)
foreach(binding ${bindings})
  get_filename_component(folder ${binding} DIRECTORY)
  get_filename_component(package ${folder} NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(REMOVE_ITEM sources ${decoder_sources})
  nanobind_add_module(${package}_kernel NOMINSIZE NB_DOMAIN gapsmt ${sources})
  set_target_properties(${package}_kernel PROPERTIES
    OUTPUT_NAME _kernel LIBRARY_OUTPUT_DIRECTORY gapsmt/${package})
  target_link_libraries(${package}_kernel PRIVATE kernel_settings decoder)
  install(TARGETS ${package}_kernel LIBRARY DESTINATION gapsmt/${package})
endforeach()

# nanobind's own library runs once for each call of a kernel, so a quick compile matters more.
if(NOT MSVC)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  list(FILTER targets INCLUDE REGEX "^nanobind-static")
  target_compile_options(${targets} PRIVATE -O1)
endif()
