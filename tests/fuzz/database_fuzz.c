/* The input is a softwaredb.xml. */
#include "loadrom/database.h"
#include "loadrom/text.h"
#include "recognise/types.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct blob table = {0};
    struct failure failure;
    if (database_parse((struct blob){(uint8_t *)data, size, size}, "x", &table, &failure)) {
        struct known_dump dump;
        struct database full = database_of_table(blob_bytes(table));
        require(database_find(full, table.bytes, &dump));
        require(text_is_valid(span_of(dump.title)) && *dump.system && *dump.type_name);
        require(
            !(placement_by_database_name(dump.type_name) && type_by_database_name(dump.type_name)));

        uint8_t *index = malloc(database_index_capacity(full.data));
        struct bytes made = {index, database_make_index(full.data, index)};
        struct known_dump indexed;
        require(database_find(database_of_index(made), table.bytes, &indexed));
        require(indexed.kind == dump.kind && indexed.type == dump.type);
        free(index);
    }
    blob_free(&table);
    return 0;
}
