#include "cart/disk_request.h"

#include <assert.h>

/* The steps, last first. */

static void await_reply(void *context)
{
    struct disk_request *request = context;
    if (disk_request_was_abandoned(request)) {
        return;
    }
    request->reads_waited++;
    if (block_queue_is_answered(request->queue)) {
        disk_request_then(request, request->take_reply);
    }
}

void disk_request_post(void *context)
{
    struct disk_request *request = context;
    if (disk_request_was_abandoned(request)) {
        return;
    }
    assert(request->queue->holder == &request->client);
    disk_request_then(request, await_reply);
    request->buffers_lent += request->lends_buffer;
    block_queue_post(request->queue);
}

static void reserve_queue(void *context)
{
    struct disk_request *request = context;
    if (disk_request_was_abandoned(request)) {
        return;
    }
    request->reads_waited++;
    if (block_queue_reserve(request->queue)) {
        disk_request_then(request, request->fill);
    }
}

void disk_request_claim(void *context)
{
    struct disk_request *request = context;
    disk_request_then(request, reserve_queue);
    request->reads_waited = 0;
    block_queue_claim(request->queue, &request->client);
}
