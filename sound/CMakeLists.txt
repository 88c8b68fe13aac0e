file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(sound STATIC ${sources})
