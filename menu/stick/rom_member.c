/* Finds the ROM in an archive. */
#include <string.h>

#include "menu/dialogs.h"
#include "menu/stick/file_names.h"
#include "menu/stick/rom_file.h"

enum {
    NAMES_AT_A_TIME = 5,
    ANSWER_SIZE = 29,
};

/* How much a member looks like the one that is meant. The highest wins. */
enum rank {
    RANK_NONE,
    RANK_OTHER,
    RANK_DISK,
    RANK_BINARY,
    RANK_ROM,
};

struct finalists {
    enum rank rank;
    uint32_t count;
    uint32_t chosen;
};

static enum rank rank_of(const struct archive_member *member)
{
    const char *name = path_file_name(member->name);
    if (!*name || strncmp(name, "._", 2) == 0) {
        return RANK_NONE; /* a folder, or what macOS adds to each file */
    }
    return file_has_extension(name, ROM_EXTENSIONS)  ? RANK_ROM
           : file_has_extension(name, "bin")         ? RANK_BINARY
           : file_has_extension(name, "dsk img hdd") ? RANK_DISK
                                                     : RANK_OTHER;
}

/* `chosen` is `wanted`, if that is one of them. */
static struct finalists find_finalists(struct rom_job *job, uint32_t wanted)
{
    struct finalists found = {RANK_OTHER, 0, ANY_MEMBER};
    for (uint32_t number = 0; archive_next(&job->archive, &job->member); number++) {
        const enum rank rank = rank_of(&job->member);
        if (rank > found.rank) {
            found = (struct finalists){rank, 0, ANY_MEMBER};
        }
        if (rank == found.rank) {
            found.chosen = found.count++ == 0 || number == wanted ? number : found.chosen;
        }
    }
    return found;
}

/* The ROMs of one archive mostly differ at the ends of their names. */
static void shorten(char answer[ANSWER_SIZE], const char *member_name)
{
    char name[MENU_NAME_SIZE];
    file_shown_name(name, path_file_name(member_name), MENU_ROM);
    const size_t length = strlen(name);
    const size_t skipped = length < ANSWER_SIZE ? 0 : length - (ANSWER_SIZE - 1);
    memcpy(answer, name + skipped, length - skipped + 1);
    memset(answer, '.', skipped ? 2 : 0);
}

static bool ask(struct stick *stick, struct finalists *finalists)
{
    struct rom_job *job = stick->job;
    for (uint32_t seen = 0, number = 0;; seen %= finalists->count) {
        if (seen == 0) {
            archive_rewind(&job->archive);
            number = 0;
        }
        char names[NAMES_AT_A_TIME][ANSWER_SIZE];
        const char *answers[NAMES_AT_A_TIME + 1];
        uint32_t numbers[NAMES_AT_A_TIME];
        int count = 0;
        for (; count < NAMES_AT_A_TIME && seen < finalists->count; number++) {
            if (!archive_next(&job->archive, &job->member)) {
                return rom_job_refuse_archive(stick);
            }
            if (rank_of(&job->member) == finalists->rank) {
                shorten(names[count], job->member.name);
                answers[count] = names[count];
                numbers[count++] = number;
                seen++;
            }
        }
        answers[count] = "More...";
        const int answer = menu_ask(stick->menu, "Which ROM?", path_file_name(job->path), "",
                                    answers, count + (finalists->count > NAMES_AT_A_TIME));
        if (answer == MENU_CANCELLED) {
            return false;
        }
        if (answer < count) {
            finalists->chosen = numbers[answer];
            return true;
        }
    }
}

static bool choose_in_zip(struct stick *stick, uint32_t wanted, struct finalists *finalists)
{
    *finalists = find_finalists(stick->job, wanted);
    if (!input_is_good(&stick->job->archive.input)) {
        return rom_job_refuse_archive(stick);
    }
    if (finalists->rank == RANK_DISK) {
        return rom_job_refuse(stick, "The archive holds a disk image. Unpack it on a PC.");
    }
    if (finalists->rank == RANK_OTHER && finalists->count != 1) {
        return rom_job_refuse(stick, "The archive holds no ROM: no file in it ends in .rom, .mx1, "
                                     ".mx2 or .bin.");
    }
    return finalists->count == 1 || finalists->chosen == wanted || ask(stick, finalists);
}

bool rom_job_choose_member(struct stick *stick, uint32_t wanted)
{
    struct rom_job *job = stick->job;
    struct archive *archive = &job->archive;
    archive_open(archive, (struct input_file){open_file_read, &job->rom_file,
                                              (uint32_t)f_size(&job->rom_file.file)});
    if (archive->format == ARCHIVE_PLAIN && file_has_extension(job->path, ARCHIVE_EXTENSIONS)) {
        input_fail(&archive->input, ARCHIVE_DAMAGED);
    }
    if (file_has_extension(job->path, "dsk.gz")) {
        return rom_job_refuse(stick, "The archive holds a disk image. Unpack it on a PC.");
    }
    struct finalists finalists = {.count = 1};
    if (archive->format == ARCHIVE_ZIP && !choose_in_zip(stick, wanted, &finalists)) {
        return false;
    }
    archive_rewind(archive);
    for (uint32_t number = 0; number <= finalists.chosen; number++) {
        if (!archive_next(archive, &job->member)) {
            return rom_job_refuse_archive(stick);
        }
    }
    stick->record.member = finalists.chosen;
    const char *name = finalists.count > 1 ? job->member.name : job->path;
    file_shown_name(stick->record.name, path_file_name(name), MENU_ROM);
    return true;
}
