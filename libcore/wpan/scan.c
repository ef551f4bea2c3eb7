/* A scan asks on each channel in turn, and listens: for beacons, or for a lost coordinator. */
#include "wpan/wpan.h"

static bool is_orphan(const struct ns_wpan *self)
{
    return self->pan.task == NS_WPAN_SCANS_AS_ORPHAN;
}

static void scan_channel(struct ns_wpan *self, uint8_t channel)
{
    ns_wpan_set_channel(self, channel);
    ns_wpan_tell(self, is_orphan(self) ? NS_WPAN_SCANS_CHANNEL_AS_ORPHAN : NS_WPAN_SCANS_CHANNEL);
    ns_wpan_send(self, NS_WPAN_COMMAND,
                 is_orphan(self) ? ns_wpan_draft(self, NS_WPAN_ORPHAN_NOTICE, self->pan.coordinator)
                                 : ns_wpan_draft(self, NS_WPAN_BEACON_REQUEST, NS_BROADCAST));
}

void ns_wpan_begin_scan(struct ns_wpan *self, enum ns_wpan_task task)
{
    self->pan.task = task;
    self->pan.scan = (struct ns_wpan_scan){.set_aside = self->superframes};
    self->superframes = (struct ns_superframes){0};
    if (self->access.step == NS_WPAN_SUSPENDED)
        ns_wpan_abandon_access(self);
    scan_channel(self, 0);
}

void ns_wpan_scan_next_channel(struct ns_wpan *self)
{
    if (self->transceiver.channel + 1 < NS_WPAN_CHANNELS)
        scan_channel(self, (uint8_t)(self->transceiver.channel + 1));
    else
        ns_wpan_scan_is_over(self);
}

void ns_wpan_scan_has_sent(struct ns_wpan *self, enum ns_wpan_outcome outcome)
{
    if (outcome == NS_WPAN_SUCCESS)
        self->pan.scan.awaits_listening = true;
    else
        ns_wpan_scan_next_channel(self);
}

void ns_wpan_scan_listens(struct ns_wpan *self)
{
    if (!self->pan.scan.awaits_listening)
        return;
    self->pan.scan.awaits_listening = false;
    ns_wpan_arm(self, &self->pan.timer,
                is_orphan(self)
                    ? NS_WPAN_RESPONSE_WAIT
                    : NS_WPAN_BASE_SUPERFRAME * ((INT64_C(1) << self->pan.plan.scan_order) + 1));
}

void ns_wpan_scan_hears(struct ns_wpan *self, const struct ns_frame *beacon)
{
    struct ns_wpan_scan *scan = &self->pan.scan;
    const struct ns_wpan_header header = ns_wpan_header_of(beacon);

    if (scan->has_found || !self->pan.timer.pending || !header.permits_association)
        return;
    scan->has_found = true;
    scan->found = header;
    scan->found_at = beacon->sender->address;
}

void ns_wpan_end_scan(struct ns_wpan *self)
{
    self->pan.task = NS_WPAN_NO_TASK;
    self->pan.scan.awaits_listening = false;
    if (self->superframes.overheard.is_known)
        self->pan.scan.set_aside.overheard.start = self->superframes.overheard.start;
    self->superframes = self->pan.scan.set_aside;
    ns_timer_cancel(&self->pan.timer);
    ns_wpan_withdraw(self, NS_WPAN_COMMAND);
}
