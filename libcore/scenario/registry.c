#include "scenario/registry.h"

/* A new model needs a line here, and nothing else outside its own file. */
#define MODELS(MODEL)                       \
    MODEL(ns_node_model)                    \
    MODEL(ns_link_model)                    \
    MODEL(ns_lan_model)                     \
    MODEL(ns_droptail_model)                \
    MODEL(ns_red_model)                     \
    MODEL(ns_drr_model)                     \
    MODEL(ns_sfq_model)                     \
    MODEL(ns_fq_model)                      \
    MODEL(ns_round_robin_model)             \
    MODEL(ns_wfq_model)                     \
    MODEL(ns_priority_model)                \
    MODEL(ns_token_bucket_model)            \
    MODEL(ns_step_model)                    \
    MODEL(ns_codel_model)                   \
    MODEL(ns_fq_codel_model)                \
    MODEL(ns_pie_model)                     \
    MODEL(ns_routing_first_model)           \
    MODEL(ns_cmu_priority_model)            \
    MODEL(ns_uniform_loss_model)            \
    MODEL(ns_list_loss_model)               \
    MODEL(ns_periodic_loss_model)           \
    MODEL(ns_trace_loss_model)              \
    MODEL(ns_two_state_loss_model)          \
    MODEL(ns_multi_state_loss_model)        \
    MODEL(ns_arq_model)                     \
    MODEL(ns_capacity_model)                \
    MODEL(ns_delay_box_model)               \
    MODEL(ns_periodic_failure_model)        \
    MODEL(ns_exponential_failure_model)     \
    MODEL(ns_static_model)                  \
    MODEL(ns_ecmp_model)                    \
    MODEL(ns_session_model)                 \
    MODEL(ns_dv_model)                      \
    MODEL(ns_ls_model)                      \
    MODEL(ns_manual_model)                  \
    MODEL(ns_route_model)                   \
    MODEL(ns_dense_model)                   \
    MODEL(ns_centralised_model)             \
    MODEL(ns_shared_tree_model)             \
    MODEL(ns_bidirectional_model)           \
    MODEL(ns_group_model)                   \
    MODEL(ns_channel_model)                 \
    MODEL(ns_two_ray_model)                 \
    MODEL(ns_free_space_model)              \
    MODEL(ns_shadowing_model)               \
    MODEL(ns_radio_model)                   \
    MODEL(ns_dcf_model)                     \
    MODEL(ns_wpan_model)                    \
    MODEL(ns_simple_mac_model)              \
    MODEL(ns_tdma_model)                    \
    MODEL(ns_aodv_model)                    \
    MODEL(ns_aomdv_model)                   \
    MODEL(ns_dsdv_model)                    \
    MODEL(ns_dsr_model)                     \
    MODEL(ns_olsr_model)                    \
    MODEL(ns_direct_model)                  \
    MODEL(ns_polar_model)                   \
    MODEL(ns_geostationary_model)           \
    MODEL(ns_repeater_model)                \
    MODEL(ns_terminal_model)                \
    MODEL(ns_isl_model)                     \
    MODEL(ns_space_model)                   \
    MODEL(ns_udp_model)                     \
    MODEL(ns_null_model)                    \
    MODEL(ns_newreno_model)                 \
    MODEL(ns_tahoe_model)                   \
    MODEL(ns_reno_model)                    \
    MODEL(ns_sack_model)                    \
    MODEL(ns_fack_model)                    \
    MODEL(ns_vegas_model)                   \
    MODEL(ns_cubic_model)                   \
    MODEL(ns_dctcp_model)                   \
    MODEL(ns_bbr_model)                     \
    MODEL(ns_tcp_sink_model)                \
    MODEL(ns_full_reno_model)               \
    MODEL(ns_full_newreno_model)            \
    MODEL(ns_full_tahoe_model)              \
    MODEL(ns_full_sack_model)               \
    MODEL(ns_loss_monitor_model)            \
    MODEL(ns_ping_model)                    \
    MODEL(ns_message_passing_model)         \
    MODEL(ns_mobility_agent_model)          \
    MODEL(ns_mobile_host_model)             \
    MODEL(ns_ftp_model)                     \
    MODEL(ns_cbr_model)                     \
    MODEL(ns_exponential_model)             \
    MODEL(ns_pareto_model)                  \
    MODEL(ns_telnet_model)                  \
    MODEL(ns_replay_model)                  \
    MODEL(ns_poisson_model)                 \
    MODEL(ns_general_model)                 \
    MODEL(ns_data_model)                    \
    MODEL(ns_collector_model)               \
    MODEL(ns_packmime_model)                \
    MODEL(ns_arrivals_model)                \
    MODEL(ns_generator_model)               \
    MODEL(ns_constant_random_model)         \
    MODEL(ns_uniform_random_model)          \
    MODEL(ns_exponential_random_model)      \
    MODEL(ns_pareto_random_model)           \
    MODEL(ns_pareto2_random_model)          \
    MODEL(ns_normal_random_model)           \
    MODEL(ns_lognormal_random_model)        \
    MODEL(ns_weibull_random_model)          \
    MODEL(ns_hyperexponential_random_model) \
    MODEL(ns_empirical_random_model)        \
    MODEL(ns_packmime_gap_model)            \
    MODEL(ns_packmime_request_model)        \
    MODEL(ns_packmime_response_model)       \
    MODEL(ns_packmime_server_delay_model)   \
    MODEL(ns_packmime_path_delay_model)     \
    MODEL(ns_queue_monitor_model)           \
    MODEL(ns_flow_monitor_model)

/* The Makefile lists here the models that are kept outside the tree. */
#ifndef NS_MORE_MODELS
#define NS_MORE_MODELS(MODEL)
#endif

#define DECLARE(model) extern const struct ns_model model;
#define LIST(model) &(model),

MODELS(DECLARE)
NS_MORE_MODELS(DECLARE)

const struct ns_model *const ns_models[] = {MODELS(LIST) NS_MORE_MODELS(LIST) NULL};
