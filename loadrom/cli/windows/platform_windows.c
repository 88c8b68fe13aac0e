#include "loadrom/cli/platform.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <windows.h>

#include "loadrom/text.h"

/* The C library's own parser of the command line, which can expand *.rom as a Unix shell does.
 * mingw-w64's headers leave it out. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
int __wgetmainargs(int *argc, wchar_t ***argv, wchar_t ***environment, int expands_wildcards,
                   int *new_mode);

struct wide {
    wchar_t text[PATH_SIZE];
};

static struct wide draft_path;
static struct wide final_path;
static UINT earlier_code_page;

static struct wide widen(const char *text)
{
    struct wide wide;
    if (!MultiByteToWideChar(CP_UTF8, 0, text, -1, wide.text, PATH_SIZE)) {
        wide.text[0] = L'\0';
    }
    return wide;
}

static char *narrow(char text[PATH_SIZE], const wchar_t *wide)
{
    if (!WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, PATH_SIZE, NULL, NULL)) {
        text[0] = '\0';
    }
    return text;
}

/* Only with the prefix \\?\ may a path be longer than MAX_PATH. */
static struct wide wide_path(const char *path)
{
    struct wide given = widen(path);
    struct wide full;
    DWORD length = GetFullPathNameW(given.text, PATH_SIZE, full.text, NULL);
    if (length < MAX_PATH || length >= PATH_SIZE || wcsncmp(full.text, L"\\\\?\\", 4) == 0) {
        return given;
    }
    bool shared = full.text[1] == L'\\';
    swprintf(given.text, PATH_SIZE, L"\\\\?\\%ls%ls", shared ? L"UNC" : L"", full.text + shared);
    return given;
}

static BOOL WINAPI clean_up(DWORD event)
{
    (void)event;
    platform_discard_draft();
    SetConsoleOutputCP(earlier_code_page);
    return FALSE;
}

static bool is_console(DWORD stream)
{
    DWORD mode;
    return GetConsoleMode(GetStdHandle(stream), &mode);
}

/* A console must get each character's bytes together, and without the C library's recoding. */
static void write_utf8(FILE *file, DWORD stream)
{
    setvbuf(file, NULL, _IOFBF, 4 * PATH_SIZE);
    if (is_console(stream)) {
        _setmode(_fileno(file), _O_BINARY);
    }
}

char **platform_start(int *argc, char **argv)
{
    earlier_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    write_utf8(stdout, STD_OUTPUT_HANDLE);
    write_utf8(stderr, STD_ERROR_HANDLE);
    SetErrorMode(SEM_FAILCRITICALERRORS); /* no dialog about an empty card reader */
    SetConsoleCtrlHandler(clean_up, TRUE);

    wchar_t **wide;
    wchar_t **environment;
    __wgetmainargs(argc, &wide, &environment, true, &(int){0});
    argv = calloc((size_t)*argc + 1, sizeof *argv);
    for (int i = 0; i < *argc; i++) {
        char text[PATH_SIZE];
        argv[i] = _strdup(narrow(text, wide[i]));
    }
    return argv;
}

bool platform_has_own_window(void)
{
    DWORD processes[2];
    return GetConsoleProcessList(processes, 2) == 1 && is_console(STD_INPUT_HANDLE) &&
           is_console(STD_OUTPUT_HANDLE);
}

void platform_finish(void)
{
    fflush(NULL);
    if (platform_has_own_window()) {
        fputs("\nPress Enter to close this window.", stdout);
        fflush(stdout);
        getchar();
    }
    SetConsoleOutputCP(earlier_code_page);
}

bool platform_errors_go_to_terminal(void)
{
    return is_console(STD_ERROR_HANDLE);
}

static HANDLE open_to_ask(const char *path)
{
    struct wide wide = wide_path(path);
    return CreateFileW(wide.text, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                       OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
}

static enum path_kind identify(const char *path, BY_HANDLE_FILE_INFORMATION *file)
{
    HANDLE handle = open_to_ask(path);
    if (handle == INVALID_HANDLE_VALUE) {
        return PATH_MISSING;
    }
    bool on_disk = GetFileType(handle) == FILE_TYPE_DISK;
    bool is_file = on_disk && GetFileInformationByHandle(handle, file);
    CloseHandle(handle);
    if (!is_file) {
        return on_disk ? PATH_DISK : PATH_DEVICE;
    }
    return file->dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? PATH_FOLDER : PATH_FILE;
}

enum path_kind platform_path_kind(const char *path)
{
    BY_HANDLE_FILE_INFORMATION file;
    return identify(path, &file);
}

bool platform_same_file(const char *a, const char *b)
{
    BY_HANDLE_FILE_INFORMATION first;
    BY_HANDLE_FILE_INFORMATION second;
    enum path_kind kind = identify(a, &first);
    return (kind == PATH_FILE || kind == PATH_FOLDER) && identify(b, &second) == kind &&
           first.dwVolumeSerialNumber == second.dwVolumeSerialNumber &&
           first.nFileIndexHigh == second.nFileIndexHigh &&
           first.nFileIndexLow == second.nFileIndexLow;
}

FILE *platform_open(const char *path, const char *mode)
{
    struct wide wide = wide_path(path);
    struct wide wide_mode = widen(mode);
    return _wfopen(wide.text, wide_mode.text);
}

bool platform_file_size(FILE *file, uint64_t *size)
{
    int64_t length = _filelengthi64(_fileno(file));
    *size = (uint64_t)length;
    return length >= 0;
}

bool platform_seek(FILE *file, uint64_t offset)
{
    return _fseeki64(file, (int64_t)offset, SEEK_SET) == 0;
}

bool platform_sync(FILE *file)
{
    return fflush(file) == 0 && (_isatty(_fileno(file)) || _commit(_fileno(file)) == 0);
}

FILE *platform_open_draft(const char *path)
{
    char draft[PATH_SIZE];
    snprintf(draft, sizeof draft, "%.*s.loadrom-%lu", (int)(path_file_name(path) - path), path,
             GetCurrentProcessId());
    draft_path = wide_path(draft);
    final_path = wide_path(path);
    return _wfopen(draft_path.text, L"wb");
}

bool platform_publish_draft(void)
{
    errno = EACCES; /* the file is read-only, or open in another program */
    return MoveFileExW(draft_path.text, final_path.text, MOVEFILE_REPLACE_EXISTING);
}

void platform_discard_draft(void)
{
    DeleteFileW(draft_path.text);
}

const char *platform_program_folder(void)
{
    static char path[PATH_SIZE];
    struct wide wide = {L""};
    GetModuleFileNameW(NULL, wide.text, PATH_SIZE - 1);
    path[path_file_name(narrow(path, wide.text)) - path] = '\0';
    return path;
}

bool platform_list_folder(const char *folder, name_visitor *visit, void *context)
{
    char text[PATH_SIZE];
    snprintf(text, sizeof text, "%s\\*", folder);
    struct wide pattern = wide_path(text);
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(pattern.text, &entry);
    if (search == INVALID_HANDLE_VALUE) {
        errno = EACCES;
        return GetLastError() == ERROR_FILE_NOT_FOUND; /* an empty drive */
    }
    do {
        visit(narrow(text, entry.cFileName), context);
    } while (FindNextFileW(search, &entry));
    FindClose(search);
    return true;
}

void platform_list_drives(name_visitor *visit, void *context)
{
    /* A: and B: are floppy drives, and a network drive may take long to answer. */
    for (char root[] = "C:\\"; root[0] <= 'Z'; root[0]++) {
        UINT type = GetDriveTypeA(root);
        if (type == DRIVE_REMOVABLE || type == DRIVE_FIXED) {
            visit(root, context);
        }
    }
}

const char *platform_mounting_hint(void)
{
    return NULL;
}

void platform_sleep(unsigned milliseconds)
{
    Sleep(milliseconds);
}
