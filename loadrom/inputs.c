#include "loadrom/inputs.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "image/directory.h"
#include "loadrom/game.h"
#include "loadrom/memory.h"
#include "loadrom/text.h"
#include "recognise/types.h"

void input_enter_folders(struct input *input, struct span path)
{
    struct blob folder = {0};
    blob_print(&folder, "%s", input->folder ? input->folder : "");
    char *names = text_printable(path);
    for (const char *name = names; *name;) {
        size_t length = strcspn(name, "/");
        if (length > strspn(name, ".")) {
            blob_print(&folder, "%s%.*s", folder.size ? "/" : "", (int)length, name);
        }
        name += length + (name[length] == '/');
    }
    free(names);
    free(input->folder);
    input->folder = (char *)folder.bytes;
}

struct input *inputs_append(struct inputs *inputs, const struct input_place *place,
                            const char *member)
{
    struct input *input = memory_allocate(1, sizeof *input);
    *input = (struct input){
        .id = ++inputs->last_id,
        .kind = INPUT_UNUSABLE,
        .origin = place->option         ? ORIGIN_OPTION
                  : place->below_folder ? ORIGIN_FOUND
                                        : ORIGIN_NAMED,
        .path = text_printable(span_of(place->path)),
        .member = member ? text_printable(span_of(member)) : NULL,
        .name = text_printable(name_without_tags(member ? member : place->path)),
        .stem = text_printable(name_without_tags(place->path)),
    };
    const char *below = place->below_folder ? place->below_folder : "";
    input_enter_folders(input, (struct span){below, (size_t)(path_file_name(below) - below)});
    struct blob title = {0};
    blob_print(&title, "%s%s%s", member ? input->member : "", member ? " in " : "", input->path);
    input->title = (char *)title.bytes;

    inputs->items = memory_grow(inputs->items, inputs->count, sizeof(struct input *));
    inputs->items[inputs->count++] = input;
    return input;
}

void inputs_add_unusable(struct inputs *inputs, const struct input_place *place,
                         const char *problem)
{
    input_reject(inputs_append(inputs, place, NULL), "%s", problem);
}

void inputs_count_read(struct inputs *inputs, struct input *input, size_t size)
{
    input->bytes_read = size;
    inputs->bytes_read += size;
}

bool inputs_are_overfull(const struct inputs *inputs)
{
    /* Half as many again as an image lists leaves room for patches, saves and rejects. */
    return inputs->content_bytes > inputs->most_bytes ||
           inputs->bytes_read > INPUTS_MOST_BYTES_READ ||
           inputs->content_count > DIRECTORY_MOST_ENTRIES * 3 / 2;
}

static struct content *find_same(const struct inputs *inputs, const struct content *wanted)
{
    for (size_t i = 0; i < inputs->count; i++) {
        struct content *content = inputs->items[i]->content;
        if (content && content->sha1[0] == wanted->sha1[0] &&
            memcmp(content->sha1, wanted->sha1, SHA1_SIZE) == 0 &&
            content->blob.size == wanted->blob.size &&
            memcmp(content->blob.bytes, wanted->blob.bytes, wanted->blob.size) == 0) {
            return content;
        }
    }
    return NULL;
}

void inputs_keep(struct inputs *inputs, struct input *input, enum input_kind kind,
                 struct blob contents)
{
    struct content fresh = {.blob = contents};
    sha1_of(contents.bytes, contents.size, fresh.sha1);
    input->kind = kind;
    input->size = contents.size;
    input->content = find_same(inputs, &fresh);
    if (input->content) {
        blob_free(&contents);
    } else {
        input->content = memcpy(memory_allocate(1, sizeof fresh), &fresh, sizeof fresh);
        inputs->content_bytes += contents.size;
    }
    input->content->users++;
    inputs->content_count++;
}

struct input *inputs_with_id(const struct inputs *inputs, uint32_t id)
{
    for (size_t i = 0; i < inputs->count; i++) {
        if (inputs->items[i]->id == id) {
            return inputs->items[i];
        }
    }
    return NULL;
}

struct input *inputs_first(const struct inputs *inputs, enum input_kind kind)
{
    for (size_t i = 0; i < inputs->count; i++) {
        if (inputs->items[i]->kind == kind) {
            return inputs->items[i];
        }
    }
    return NULL;
}

size_t inputs_count(const struct inputs *inputs, enum input_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        count += inputs->items[i]->kind == kind;
    }
    return count;
}

static void release(struct inputs *inputs, struct input *input)
{
    struct content *content = input->content;
    inputs->content_count -= content != NULL;
    if (content && --content->users == 0) {
        inputs->content_bytes -= content->blob.size;
        blob_free(&content->blob);
        free(content);
    }
    inputs->bytes_read -= input->bytes_read;
    game_free(input->game);
    free(input->path);
    free(input->member);
    free(input->title);
    free(input->name);
    free(input->stem);
    free(input->folder);
    free(input->problem);
    free(input);
}

void inputs_remove(struct inputs *inputs, struct input *input)
{
    size_t kept = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        if (inputs->items[i] != input) {
            inputs->items[kept++] = inputs->items[i];
        }
    }
    inputs->count = kept;
    inputs->has_folder &= kept > 0;
    release(inputs, input);
}

void inputs_remove_all(struct inputs *inputs)
{
    while (inputs->count > 0) {
        release(inputs, inputs->items[--inputs->count]);
    }
    free(inputs->items);
    inputs->items = NULL;
    inputs->has_folder = false;
}

bool input_reject(struct input *input, const char *format, ...)
{
    char problem[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem, sizeof problem, format, arguments);
    va_end(arguments);
    size_t capacity = strlen(problem) + 1;
    input->problem = memory_resize(input->problem, capacity);
    text_copy_printable_lines(input->problem, capacity, span_of(problem));
    return false;
}

void input_clear_problem(struct input *input)
{
    free(input->problem);
    input->problem = NULL;
}
