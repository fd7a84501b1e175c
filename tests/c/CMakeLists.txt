foreach(name corners corpus drawings errors fast hard host known laplace limits materials matrices pieces properties reference thin wanted)
    igabem_add_program(test_${name} ${name}.c)
    target_compile_definitions(test_${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    add_test(NAME ${name} COMMAND test_${name})
endforeach()
set_tests_properties(corpus PROPERTIES SKIP_RETURN_CODE 77)
target_link_libraries(test_host PRIVATE pthread)

# The kernels for the instruction sets that this machine would not choose.
foreach(simd avx2 portable)
    add_test(NAME reference_${simd} COMMAND test_reference every_uniform_row)
    add_test(NAME laplace_${simd} COMMAND test_laplace)
    set_tests_properties(reference_${simd} laplace_${simd} PROPERTIES ENVIRONMENT IGABEM_SIMD=${simd})
endforeach()

# Valgrind is fifty times slower, so it gets the tests that reach every call, and not the large ones.
foreach(name drawings errors pieces)
    igabem_add_memcheck(test_${name})
endforeach()
igabem_add_memcheck(test_reference every_uniform_row)
igabem_add_memcheck(test_laplace floating_conductors)
igabem_add_memcheck(test_host freed_in_every_order)
igabem_add_memcheck(test_host callback_may_call)

# These two must not be linked with the shared library.
igabem_add_program(test_unload unload.c)
set_property(TARGET test_unload PROPERTY LINK_LIBRARIES dl m)
target_include_directories(test_unload PRIVATE ${PROJECT_SOURCE_DIR}/include)
add_test(NAME unload COMMAND test_unload $<TARGET_FILE:igabem>)

find_program(IGABEM_RUSTC rustc HINTS $ENV{HOME}/.cargo/bin REQUIRED)
add_custom_command(OUTPUT libneighbour.a DEPENDS neighbour.rs
    COMMAND ${CMAKE_COMMAND} -E env --unset=MAKEFLAGS --unset=MFLAGS ${IGABEM_RUSTC} --edition 2024 -D warnings -O -C lto --crate-type staticlib ${CMAKE_CURRENT_SOURCE_DIR}/neighbour.rs)
igabem_add_program(test_neighbour neighbour.c libneighbour.a)
set_property(TARGET test_neighbour PROPERTY LINK_LIBRARIES igabem::static ${CMAKE_CURRENT_BINARY_DIR}/libneighbour.a pthread dl m)
add_test(NAME neighbour COMMAND test_neighbour)

find_program(IGABEM_CLANG clang)
find_program(IGABEM_LLVM_OBJCOPY llvm-objcopy)
foreach(linker bfd gold lld)
    find_program(IGABEM_LD_${linker} ld.${linker})
    if(IGABEM_LD_${linker} AND IGABEM_CLANG AND IGABEM_LLVM_OBJCOPY)
        add_test(NAME linker_${linker} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/linkers.sh ${CMAKE_COMMAND} ${linker}
            ${archive} ${CMAKE_CURRENT_BINARY_DIR}/libneighbour.a)
    else()
        igabem_missing("ld.${linker}, clang or llvm-objcopy")
    endif()
endforeach()

# The figures follow from the known answers of known.h.
igabem_extract(docs/guide.md c guide.c)
igabem_add_program(guide ${CMAKE_CURRENT_BINARY_DIR}/guide.c)
foreach(example fin guide impedance pacman steps)
    add_test(NAME example_${example} COMMAND ${example})
endforeach()
# Two circles that are one to healing, and one of them hatched.
set(twins ${PROJECT_SOURCE_DIR}/tests/drawings/twins.dxf)
add_test(NAME example_dxf_twins COMMAND dxf ${twins} core=1 shield=0)
add_test(NAME example_dxf_notices COMMAND dxf ${twins} --layer=core)
set_tests_properties(example_dxf_twins PROPERTIES PASS_REGULAR_EXPRESSION "layer Core repeats one on layer Shield")
set_tests_properties(example_dxf_notices PROPERTIES PASS_REGULAR_EXPRESSION "notice: 1 HATCH on layer \"Core\"")
add_test(NAME example_paper COMMAND paper square discontinuous collocation eta theta=0.5 unknowns=60)
set_tests_properties(example_guide PROPERTIES PASS_REGULAR_EXPRESSION "^7.24691878")
set_tests_properties(example_impedance PROPERTIES PASS_REGULAR_EXPRESSION "190.290613 pF/m, impedance 25.402214")
set_tests_properties(example_fin PROPERTIES PASS_REGULAR_EXPRESSION "1161.1191 W/m, middle at 29.1894")

find_package(MPI COMPONENTS C QUIET)
if(MPI_C_FOUND)
    igabem_add_program(sweep ${PROJECT_SOURCE_DIR}/examples-c/sweep.c)
    target_link_libraries(sweep PRIVATE MPI::MPI_C)
    add_test(NAME example_sweep COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/sweep.sh ${MPIEXEC_EXECUTABLE} $<TARGET_FILE:sweep>)
else()
    igabem_missing("Open MPI")
endif()
