#include "cartsim/usb/wav_file.h"

#include <errno.h>
#include <string.h>

#include "cartsim/units.h"
#include "image/bytes.h"

enum {
    HEADER_SIZE = 44,
    CHUNK_HEADER_SIZE = 8,
    SAMPLE_SIZE = 2,
};

const char *wav_file_open(struct wav_file *file, const char *path)
{
    *file = (struct wav_file){.stream = fopen(path, "wb")};
    if (!file->stream) {
        return strerror(errno);
    }
    if (fseek(file->stream, HEADER_SIZE, SEEK_SET) != 0) {
        fclose(file->stream);
        file->stream = NULL;
        return "a WAV file's header is written last, so name a file and not a pipe";
    }
    return NULL;
}

void wav_file_append(struct wav_file *file, int16_t left, int16_t right)
{
    uint8_t bytes[2 * SAMPLE_SIZE];
    put_le16(bytes, (uint16_t)left);
    put_le16(bytes + SAMPLE_SIZE, (uint16_t)right);
    if (file->stream) {
        fwrite(bytes, SAMPLE_SIZE, file->channels, file->stream);
    }
    file->frames++;
}

void wav_file_pad(struct wav_file *file, uint64_t time)
{
    while ((double)file->frames < in_seconds(time) * file->rate) {
        wav_file_append(file, 0, 0);
    }
}

const char *wav_file_close(struct wav_file *file)
{
    if (!file->stream) {
        return NULL;
    }
    const unsigned frame_size = file->channels * SAMPLE_SIZE;
    const uint64_t size = file->frames * frame_size;
    /* The format chunk has 16 bytes, and format 1 is PCM. */
    uint8_t header[HEADER_SIZE] = "RIFF....WAVEfmt \x10\0\0\0\1\0..............data";
    put_le32(header + 4, size + HEADER_SIZE - CHUNK_HEADER_SIZE);
    put_le16(header + 22, file->channels);
    put_le32(header + 24, file->rate);
    put_le32(header + 28, file->rate * frame_size);
    put_le16(header + 32, frame_size);
    put_le16(header + 34, 8 * SAMPLE_SIZE);
    put_le32(header + 40, size);

    bool is_written = fseek(file->stream, 0, SEEK_SET) == 0 &&
                      fwrite(header, sizeof header, 1, file->stream) == 1 && !ferror(file->stream);
    is_written &= fclose(file->stream) == 0;
    file->stream = NULL;
    if (size > UINT32_MAX - HEADER_SIZE) {
        return "the run is too long for a WAV file, which holds 4 GB";
    }
    return is_written ? NULL : strerror(errno);
}
