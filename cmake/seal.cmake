# Links an archive from Rust into one object, in which only the names that start with PREFIX stay global.
# Usage: cmake -DLINKER=… -DOBJCOPY=… -DARCHIVE=… -DHEADER=… -DPREFIX=… -DOBJECT=… -P seal.cmake
# The linker may be GNU ld, gold or lld, and objcopy GNU's or LLVM's.

# Only GNU ld can already drop the code that the header's functions do not reach. gold refuses to, and lld would also
# drop the tables by which a panic is caught.
execute_process(COMMAND ${LINKER} --version OUTPUT_VARIABLE version)
if(version MATCHES "^GNU ld")
    file(READ ${HEADER} declarations)
    string(REGEX MATCHALL "${PREFIX}[a-z0-9_]+\\(" pruning "${declarations}")
    list(TRANSFORM pruning REPLACE "(.*)\\(" "--undefined=\\1")
    list(APPEND pruning --gc-sections)
endif()
execute_process(COMMAND ${LINKER} -r ${pruning} --whole-archive ${ARCHIVE} -o ${OBJECT}.open COMMAND_ERROR_IS_FATAL ANY)

# A later link keeps only one section group of each name. Ours could give way to that of another Rust library, which
# our local symbols cannot refer to. So the groups are dissolved.
execute_process(COMMAND ${OBJCOPY} --wildcard --keep-global-symbol=${PREFIX}* --remove-section=.group --strip-debug
    --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.llvm_addrsig ${OBJECT}.open ${OBJECT}
    COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE ${OBJECT}.open)
