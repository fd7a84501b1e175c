# Every test runs on the Linux that builds it. Elsewhere those run that need only compilers.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING)
    set(is_own_linux ON)
endif()
option(IGABEM_TEST_WITH_TOOLS "Add the tests that need Linux and other tools than compilers" ${is_own_linux})

# Leaves out tests that need a missing tool: loudly, and in CI not at all.
function(igabem_missing tool)
    if(DEFINED ENV{CI} AND IGABEM_TEST_WITH_TOOLS)
        message(SEND_ERROR "${tool} was not found")
    else()
        message(WARNING "${tool} was not found, so ITS TESTS ARE LEFT OUT")
    endif()
endfunction()

if(IGABEM_TEST_WITH_TOOLS)
    find_program(IGABEM_VALGRIND valgrind)
    if(NOT IGABEM_VALGRIND)
        igabem_missing(valgrind)
    endif()
endif()

# Runs a program, with some arguments, under valgrind.
function(igabem_add_memcheck program)
    if(IGABEM_VALGRIND)
        string(JOIN _ name valgrind ${program} ${ARGN})
        add_test(NAME ${name} COMMAND ${IGABEM_VALGRIND} --quiet --error-exitcode=1 --leak-check=full --fair-sched=yes
            --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect $<TARGET_FILE:${program}> ${ARGN})
    endif()
endfunction()

# Copies the first block of code in some language out of a page of the manual, to the file `output`.
function(igabem_extract page language output)
    file(READ ${PROJECT_SOURCE_DIR}/${page} text)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${page})
    string(REGEX MATCH "```${language}\n([^`]*)```" block "${text}")
    file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/${output} CONTENT "${CMAKE_MATCH_1}")
endfunction()

add_subdirectory(c)
add_subdirectory(languages)

add_test(NAME example_command COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} ${igabem_command} solve ${PROJECT_SOURCE_DIR}/examples-cases/bridge.toml)
set_tests_properties(example_command PROPERTIES PASS_REGULAR_EXPRESSION " 9\\.4914")
if(NOT IGABEM_TEST_WITH_TOOLS)
    return()
endif()

# They share one Python environment, so they take turns.
function(igabem_add_python_test name packages)
    add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/scripts/python ${packages} -B ${ARGN})
    set_tests_properties(${name} PROPERTIES RESOURCE_LOCK python
        ENVIRONMENT "IGABEM_LIBRARY=$<TARGET_FILE:igabem>;PYTHONPATH=${PROJECT_SOURCE_DIR}/bindings/python")
endfunction()

igabem_add_python_test(files "ezdxf meshio vtk" ${CMAKE_CURRENT_SOURCE_DIR}/files.py $<TARGET_FILE:dxf>)
igabem_add_python_test(hatches "ezdxf numpy" ${CMAKE_CURRENT_SOURCE_DIR}/hatches.py)
igabem_add_python_test(command "ezdxf meshio scikit-rf" ${CMAKE_CURRENT_SOURCE_DIR}/command.py ${igabem_command})
igabem_add_python_test(python "matplotlib numpy scipy shapely" ${CMAKE_CURRENT_SOURCE_DIR}/languages/layer.py)
add_test(NAME imports COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/imports.py)
