/* The WebAssembly module's exports and imports. worker.js is the other side. */
#ifndef WEB_BINDINGS_H
#define WEB_BINDINGS_H

#include "loadrom/recipe.h"

#ifdef __wasm__
#define EXPORT(name) __attribute__((export_name(#name))) name
#define IMPORT(name) __attribute__((import_module("page"), import_name(#name))) name
#else
#define EXPORT(name) name
#define IMPORT(name) name
#endif

/* Reads from the file that web_add or web_inspect was called for. JavaScript's numbers are double.
 */
bool IMPORT(page_read_file)(double offset, void *to, size_t size);
void IMPORT(page_show_progress)(size_t done, size_t total);

/* Returns room for the text that the next call takes: a path, or a type's name. */
uint8_t *EXPORT(web_argument)(size_t size);

/* A negative volume is the usual one. */
void EXPORT(web_choose)(enum mode mode, size_t flash_size, bool mapper, bool bridge,
                        bool flash_waits, int volume, bool no_psg);

void EXPORT(web_add)(double size);
void EXPORT(web_set_type)(uint32_t id);
void EXPORT(web_remove)(uint32_t id);
void EXPORT(web_remove_all)(void);

/* These three leave a result: JSON, JSON and a UF2 file. */
void EXPORT(web_inspect)(double size);
void EXPORT(web_plan)(void);
bool EXPORT(web_pack)(void);

const uint8_t *EXPORT(web_result)(void);
size_t EXPORT(web_result_size)(void);

#endif
