/* A WAV file of 16-bit samples, written as they come. */
#ifndef CARTSIM_USB_WAV_FILE_H
#define CARTSIM_USB_WAV_FILE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* With no stream, the samples are only counted. */
struct wav_file {
    FILE *stream;
    unsigned rate, channels; /* the caller sets them before the first sample */
    uint64_t frames;         /* a sample for each channel */
};

/* These two return NULL or what went wrong. */
const char *wav_file_open(struct wav_file *file, const char *path);
const char *wav_file_close(struct wav_file *file);

/* A mono file takes `left`. */
void wav_file_append(struct wav_file *file, int16_t left, int16_t right);
/* Appends silence until the file lasts for `time`. */
void wav_file_pad(struct wav_file *file, uint64_t time);

#endif
