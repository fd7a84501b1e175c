cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml igabem_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" igabem_version "${igabem_version}")
project(igabem VERSION ${igabem_version} LANGUAGES C)

option(IGABEM_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(IGABEM_BUILD_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()

include(cmake/library.cmake)

# One of our own C programs, with warnings as errors.
function(igabem_add_program name source)
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES
        C_STANDARD 11 C_EXTENSIONS OFF RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Werror)
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/examples-c)
    target_link_libraries(${name} PRIVATE igabem::igabem m)
endfunction()

if(IGABEM_BUILD_EXAMPLES OR IGABEM_BUILD_TESTS)
    foreach(example fin impedance pacman paper steps)
        igabem_add_program(${example} examples-c/${example}.c)
    endforeach()
endif()

if(IGABEM_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests/c)
    igabem_add_program(measure benches/measure.c)
    target_include_directories(measure PRIVATE tests/c)
endif()
