# embed_file(TARGET SYMBOL FILE) links the bytes of FILE into TARGET as
#     extern const uint8_t SYMBOL[];  extern const size_t SYMBOL_size;
# FILE may be the output of another rule; the caller makes TARGET depend on that rule's target.
if(CMAKE_SCRIPT_MODE_FILE)
    file(READ ${INPUT} bytes HEX)
    file(SIZE ${INPUT} size)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
    file(WRITE ${OUTPUT} "#include <stddef.h>\n#include <stdint.h>\n"
        "const uint8_t ${SYMBOL}[] = {${bytes}0};\nconst size_t ${SYMBOL}_size = ${size};\n")
    return()
endif()

function(embed_file target symbol file)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${target}/${symbol}.c)
    add_custom_command(OUTPUT ${source} DEPENDS ${file} VERBATIM
        COMMAND ${CMAKE_COMMAND} -DINPUT=${file} -DOUTPUT=${source} -DSYMBOL=${symbol}
                -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
    target_sources(${target} PRIVATE ${source})
endfunction()
