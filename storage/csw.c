#include "storage/csw.h"

#include "image/bytes.h"

enum {
    SIGNATURE = 0x53425355, /* "USBS" */
    AT_TAG = 4,
    AT_RESIDUE = 8,
    AT_STATUS = 12,
    STATUS_PASSED = 0,
    STATUS_FAILED = 1,
    TIMES_RIGHT_TO_TRUST = 2,
};

static bool is_acceptable(const struct csw *csw, const struct csw_field *field, uint32_t value,
                          uint32_t right)
{
    return value == right ||
           (csw->has_seen_one && field->times_right < TIMES_RIGHT_TO_TRUST && value == field->last);
}

bool csw_is_valid(const struct csw *csw, const uint8_t *bytes, uint32_t tag)
{
    const bool has_valid_tag = is_acceptable(csw, &csw->tag, get_le32(bytes + AT_TAG), tag);
    return is_acceptable(csw, &csw->signature, get_le32(bytes), SIGNATURE) && has_valid_tag;
}

static void learn(struct csw_field *field, uint32_t value, uint32_t right)
{
    field->last = value;
    field->times_right += value == right && field->times_right < TIMES_RIGHT_TO_TRUST;
}

enum bot_status csw_take(struct csw *csw, const uint8_t *bytes, uint32_t tag)
{
    if (csw->has_seen_one && !csw_is_valid(csw, bytes, tag)) {
        return BOT_TRANSPORT_ERROR;
    }
    csw->has_seen_one = true;
    learn(&csw->signature, get_le32(bytes), SIGNATURE);
    learn(&csw->tag, get_le32(bytes + AT_TAG), tag);
    csw->residue = get_le32(bytes + AT_RESIDUE);
    if (bytes[AT_STATUS] == STATUS_PASSED) {
        return BOT_PASSED;
    }
    return bytes[AT_STATUS] == STATUS_FAILED ? BOT_FAILED : BOT_TRANSPORT_ERROR; /* a phase error */
}
