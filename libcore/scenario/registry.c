#include "scenario/registry.h"

/* A new model needs a line here, and nothing else outside its own file. */
#define MODELS(MODEL)            \
    MODEL(ns_node_model)         \
    MODEL(ns_link_model)         \
    MODEL(ns_droptail_model)     \
    MODEL(ns_static_model)       \
    MODEL(ns_udp_model)          \
    MODEL(ns_null_model)         \
    MODEL(ns_newreno_model)      \
    MODEL(ns_tahoe_model)        \
    MODEL(ns_reno_model)         \
    MODEL(ns_sack_model)         \
    MODEL(ns_fack_model)         \
    MODEL(ns_vegas_model)        \
    MODEL(ns_tcp_sink_model)     \
    MODEL(ns_loss_monitor_model) \
    MODEL(ns_ping_model)         \
    MODEL(ns_ftp_model)          \
    MODEL(ns_cbr_model)

#define DECLARE(model) extern const struct ns_model model;
#define LIST(model) &(model),

MODELS(DECLARE)

const struct ns_model *const ns_models[] = {MODELS(LIST) NULL};
