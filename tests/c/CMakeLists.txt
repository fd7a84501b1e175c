foreach(name corpus drawings errors fast known laplace pieces reference)
    igabem_add_program(test_${name} ${name}.c)
    target_compile_definitions(test_${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    add_test(NAME ${name} COMMAND test_${name})
endforeach()
set_tests_properties(corpus PROPERTIES SKIP_RETURN_CODE 77)

# The kernels for the instruction sets that this machine would not choose.
foreach(simd avx2 portable)
    add_test(NAME reference_${simd} COMMAND test_reference every_uniform_row)
    add_test(NAME laplace_${simd} COMMAND test_laplace)
    set_tests_properties(reference_${simd} laplace_${simd} PROPERTIES ENVIRONMENT IGABEM_SIMD=${simd})
endforeach()

# Valgrind is fifty times slower, so it gets the tests that reach every call, and not the large ones.
find_program(IGABEM_VALGRIND valgrind)
if(IGABEM_VALGRIND)
    set(memcheck ${IGABEM_VALGRIND} --quiet --error-exitcode=1 --leak-check=full --fair-sched=yes
        --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect)
    foreach(name drawings errors pieces)
        add_test(NAME ${name}_valgrind COMMAND ${memcheck} $<TARGET_FILE:test_${name}>)
    endforeach()
    add_test(NAME reference_valgrind COMMAND ${memcheck} $<TARGET_FILE:test_reference> every_uniform_row)
    add_test(NAME laplace_valgrind COMMAND ${memcheck} $<TARGET_FILE:test_laplace> floating_conductors)
else()
    message(WARNING "valgrind was not found, so the memory checks are left out")
endif()

# The impedance and the fin's figures follow from the known answers of known.h.
add_test(NAME example_steps COMMAND steps)
add_test(NAME example_pacman COMMAND pacman)
add_test(NAME example_paper COMMAND paper square discontinuous collocation eta theta=0.5 unknowns=60)
add_test(NAME example_impedance COMMAND impedance)
add_test(NAME example_fin COMMAND fin)
set_tests_properties(example_impedance PROPERTIES PASS_REGULAR_EXPRESSION "190.290613 pF/m, impedance 25.402214")
set_tests_properties(example_fin PROPERTIES PASS_REGULAR_EXPRESSION "1161.1191 W/m, middle at 29.1894")
