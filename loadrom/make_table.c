/* Makes the built-in table of known dumps, during the build: make_table softwaredb.xml TABLE */
#include "loadrom/cli/files.h"
#include "loadrom/database.h"

static bool write_table(const char *path, struct blob table, struct failure *failure)
{
    FILE *file = fopen(path, "wb");
    bool written = file && fwrite(table.bytes, table.size, 1, file) == 1;
    return (file && fclose(file) == 0 && written) || fail(failure, "cannot write %s.", path);
}

int main(int argc, char **argv)
{
    struct failure failure = {STATUS_REFUSED, "usage: make_table softwaredb.xml TABLE"};
    struct blob xml = {0};
    struct blob table = {0};
    bool good = argc == 3 && file_read(argv[1], DATABASE_LARGEST_XML, &xml, &failure) &&
                database_parse(xml, argv[1], &table, &failure) &&
                write_table(argv[2], table, &failure);
    if (!good) {
        fprintf(stderr, "make_table: %s\n", failure.message);
    }
    blob_free(&xml);
    blob_free(&table);
    return good ? STATUS_GOOD : failure.status;
}
