# Reproduces results of Issariyakul and Hossain, "Introduction to Network Simulator NS2", in out/.
# docs/validation.md sets them beside the book's.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
export PATH := $(or $(NSPIPE_BIN),$(abspath ../../bin)):$(PATH)
OUT ?= out

NUMBERS := $(addprefix $(OUT)/,table-1.2.json example-15.json example-14.7.json example-13.3.json example-13.1.json)
FIGURES := $(addprefix $(OUT)/,figure-14.9.png figure-13.6.png figure-13.4.png)

all: $(NUMBERS) $(FIGURES) $(OUT)/first.tr
	@cat $(NUMBERS)

$(OUT):
	mkdir -p $@

$(OUT)/first.tr: first.lua | $(OUT)
	nsgen $< | nsrun --format ns2 > $@

# The long runs need only their totals and variables.
$(OUT)/example-13.%.trace: EVENTS := none
$(OUT)/%.trace: %.lua triangle.lua | $(OUT)
	nsgen $< | nsrun --events $(or $(EVENTS),all) > $@

$(OUT)/table-1.2.json: $(OUT)/table-1.2.trace
	nsstat $< | jq -sc '{mean_wait: .[1].wait, mean_latency: .[0].delay}' > $@

$(OUT)/example-15.json: $(OUT)/example-15.trace
	nsfilter --event var $< | jq -sc 'map(select(.value)) | group_by(.object) | map({(.[0].object): map(.value)}) | add' > $@

$(OUT)/example-14.7.json: $(OUT)/example-14.7.trace
	jq -sc '{window_cuts: map(select(.name == "cuts"))[-1].value, mean_gap: (map(select(.ev == "enq" and .type == "tcp").t) | (.[-1] - .[0]) / (length - 1))}' $< > $@

$(OUT)/example-13.3.json: $(OUT)/example-13.3.trace
	nsstat --var next $< | jq -sc 'group_by(.params.flows) | map(map(.last)) | {one_flow: .[0], three_flows: .[2]}' > $@

$(OUT)/example-13.1.json: $(OUT)/example-13.1.trace
	nsstat --var next $< | jq -sc 'map(select(.params.retry_limit == 3) | {(.params.feedback): .last}) | add' > $@

# The window in use is the smaller of cwnd and the receiver's 20.
$(OUT)/figure-14.9.png: $(OUT)/example-14.7.trace
	jq -c 'select(.ev == "begin" or .ev == "end"), (select(.name == "cwnd") | .value |= fmin(.; 20))' $< | \
		nsplot --title "Tahoe on a link that loses 0.5%" --y-label "Window" -o $@

$(OUT)/figure-13.6.png: $(OUT)/example-13.3.trace
	nsstat --throughput --by all $< | \
		jq -c '(.name = "mean of the flows" | .throughput /= .params.flows), (.name = "fair share" | .throughput = 5e6 / .params.flows)' | \
		nsplot --kind bars --title "Round robin on 5 Mbit/s" -o $@

$(OUT)/figure-13.4.png: $(OUT)/example-13.1.trace
	nsstat --throughput $< | nsplot --title "TCP over ARQ on a link that loses 30%" -o $@

clean:
	$(RM) -r $(OUT)

.PHONY: all clean
.SECONDARY:
