/* An application decides when its agent sends, and how much. */
#ifndef NS_APP_APP_H
#define NS_APP_APP_H

#include "net/agent.h"
#include "sim/timer.h"

struct ns_app {
    struct ns_object object;
    struct ns_agent *agent;
};

/* The parent of every application model. */
extern const struct ns_model ns_app_model;

/* Fails unless the application has an agent that can send. Its commands begin with this. */
int ns_app_check(struct ns_object *object, struct ns_error *err);

/* A traffic source is an application that sends a message at each tick of a timer. */
struct ns_traffic {
    struct ns_app app;
    const struct ns_traffic_ops *ops;
    struct ns_timer timer;
    int64_t message_size; /* negative for that of the agent's packets */
    int64_t messages;     /* sent so far */
};

struct ns_traffic_ops {
    const struct ns_packet_type *type;        /* what a datagram agent's packets become, or NULL */
    bool sends_at_start;                      /* else it waits one gap first */
    void (*begin)(struct ns_traffic *source); /* optional: at each `start` */

    /* The time to the next message, whose size it may set; or a negative number to stop. */
    double (*next_gap)(struct ns_traffic *source);
};

/* The parent of every traffic source. */
extern const struct ns_model ns_traffic_model;

#endif
