/*
 * The one place where the cores meet: a request and its reply.
 *
 *     core 0                                        core 1
 *     request, then posted = n   ---------------->  copies the request, then taken = n
 *     reads the reply            <----------------  reply, then answered = n
 *
 * Every field has one writer, and needs only atomic loads and stores: a Cortex-M0+ has nothing
 * more. Core 0 may post again as soon as a request is taken, which abandons it; a reply to any but
 * the newest request is never looked at. A sector in a reply is core 0's until it posts again.
 *
 * Two devices may share the queue. It serves the one that claimed it last.
 */
#ifndef STORAGE_BLOCK_QUEUE_H
#define STORAGE_BLOCK_QUEUE_H

#include <assert.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Core 1 sleeps in WFE. */
#ifndef BLOCK_QUEUE_WAKE
#ifdef __ARM_ARCH_6M__
#define BLOCK_QUEUE_WAKE() __asm__ volatile("sev")
#else
#define BLOCK_QUEUE_WAKE() ((void)0)
#endif
#endif

struct block_server;

/* A device's two halves agree on what the words mean. */
struct block_message {
    uint32_t words[3];
};

struct block_reply {
    struct block_message message;
    uint8_t *sector; /* to read or to fill, or NULL */
};

struct block_client {
    /* Core 0: another device has claimed the queue. Fail what is under way; touch no sector. */
    void (*preempt)(void *device);
    /* Core 1: works on `request`, which `is_new` on the first call only. Returns true once it has
     * filled in `reply`. Never blocks. */
    bool (*serve)(void *device, struct block_server *server, const struct block_message *request,
                  bool is_new, struct block_reply *reply);
    void *device;
};

struct block_request {
    struct block_message message;
    const struct block_client *client;
};

/* What core 0 may know of the disk without asking. Numbers in bytes are little-endian. */
struct block_description {
    _Atomic uint32_t sectors; /* 0: there is no disk, nor one to wait for */
    _Atomic uint8_t state;    /* enum disk_state; the rest holds while it is DISK_READY */
    _Atomic uint8_t vendor_id[2];
    _Atomic uint8_t sector_count[4];
    _Atomic uint8_t names[28]; /* vendor, product, revision */
    _Atomic uint8_t serial[20];
};

/* All zeroes is an empty queue. */
struct block_queue {
    /* Written by core 1. The reply is first, where one instruction reaches each of its bytes. */
    struct block_reply reply;
    _Atomic uint32_t taken;
    _Atomic uint32_t answered;
    struct block_description description;

    /* Written by core 0. */
    struct block_request request;
    const struct block_client *holder;
    _Atomic uint32_t posted;
};

/* Core 0 takes these in turn. Each is short enough for the gap between two bus cycles. */

static inline void block_queue_claim(struct block_queue *queue, const struct block_client *client)
{
    const struct block_client *holder = queue->holder;
    queue->holder = client;
    if (holder && holder != client) {
        holder->preempt(holder->device);
    }
}

/* Returns true when the holder may fill in request.message. It also may once its last request
 * has been answered. */
static inline bool block_queue_reserve(struct block_queue *queue)
{
    if (atomic_load_explicit(&queue->taken, memory_order_acquire) !=
        atomic_load_explicit(&queue->posted, memory_order_relaxed)) {
        return false;
    }
    queue->request.client = queue->holder;
    return true;
}

static inline void block_queue_post(struct block_queue *queue)
{
    uint32_t number = atomic_load_explicit(&queue->posted, memory_order_relaxed) + 1;
    assert(atomic_load_explicit(&queue->taken, memory_order_relaxed) == number - 1);
    atomic_store_explicit(&queue->posted, number, memory_order_release);
    BLOCK_QUEUE_WAKE();
}

/* Returns true when `reply` answers the newest request. */
static inline bool block_queue_is_answered(struct block_queue *queue)
{
    return atomic_load_explicit(&queue->answered, memory_order_acquire) ==
           atomic_load_explicit(&queue->posted, memory_order_relaxed);
}

/* Core 1. Returns true, with a copy, if there is a new request. */
static inline bool block_queue_take(struct block_queue *queue, struct block_request *request)
{
    uint32_t number = atomic_load_explicit(&queue->posted, memory_order_acquire);
    if (number == atomic_load_explicit(&queue->taken, memory_order_relaxed)) {
        return false;
    }
    *request = queue->request;
    atomic_store_explicit(&queue->taken, number, memory_order_release);
    return true;
}

/* Core 1: answers the request last taken with `reply`, which the caller has filled in. */
static inline void block_queue_answer(struct block_queue *queue)
{
    uint32_t number = atomic_load_explicit(&queue->taken, memory_order_relaxed);
    atomic_store_explicit(&queue->answered, number, memory_order_release);
}

#endif
