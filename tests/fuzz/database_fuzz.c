/* The input is a softwaredb.xml. */
#include "loadrom/database.h"
#include "loadrom/placement.h"
#include "loadrom/types.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct blob table = {0};
    struct failure failure;
    if (database_parse((struct blob){(uint8_t *)data, size}, "x", &table, &failure)) {
        struct known_dump dump;
        database_find(table, (const uint8_t[SHA1_SIZE]){0}, &dump); /* walks all of the table */
        require(database_find(table, table.bytes, &dump));
        require(text_is_valid(span_of(dump.title)) && *dump.system && *dump.type);
        require(!(placement_by_database_name(dump.type) && type_by_database_name(dump.type)));
    }
    blob_free(&table);
    return 0;
}
