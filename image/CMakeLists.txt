file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(image STATIC ${sources})
