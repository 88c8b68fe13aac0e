/* Why a job ended. Functions that can fail return false and fill one of these in. */
#ifndef LOADROM_FAILURE_H
#define LOADROM_FAILURE_H

#include <stdbool.h>
#include <stdio.h>

enum exit_status {
    STATUS_GOOD,
    STATUS_FAILED,  /* the job was possible, but did not work out */
    STATUS_REFUSED, /* a wrong call, or input that cannot be used */
};

enum {
    MESSAGE_SIZE = 8192
};

struct failure {
    enum exit_status status;
    char message[MESSAGE_SIZE]; /* the cause, then the cure; printable, but for line feeds */
};

/* Both take printf's arguments and are false, so that a caller can return them. */
#define fail(failure, ...)   (failure_set(failure, STATUS_FAILED, __VA_ARGS__), false)
#define refuse(failure, ...) (failure_set(failure, STATUS_REFUSED, __VA_ARGS__), false)

#ifdef __MINGW_PRINTF_FORMAT
#define PRINTF_LIKE(index) __attribute__((format(__MINGW_PRINTF_FORMAT, index, (index) + 1)))
#else
#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))
#endif

PRINTF_LIKE(3)
void failure_set(struct failure *failure, enum exit_status status, const char *format, ...);

#endif
