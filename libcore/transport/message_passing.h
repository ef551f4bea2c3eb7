/* An agent that sends single packets to any node and port, each with a text that takes no room. */
#ifndef NS_TRANSPORT_MESSAGE_PASSING_H
#define NS_TRANSPORT_MESSAGE_PASSING_H

#include "net/agent.h"

/* Hears of each packet that arrives. The text is only lent. */
struct ns_message_reader {
    void (*read)(struct ns_message_reader *reader, const struct ns_packet *packet,
                 const char *text);
};

struct ns_message_passing {
    struct ns_agent agent;
    int64_t packets;
    struct ns_message_reader *reader; /* or NULL */
};

extern const struct ns_model ns_message_passing_model;

void ns_message_send(struct ns_message_passing *self, struct ns_address to, int64_t size,
                     const char *text);

#endif
