# Draws a figure for each script here into out/, with its numbers beside it. docs/modern.md shows them.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
export PATH := $(or $(NSPIPE_BIN),$(abspath ../../bin)):$(PATH)
OUT ?= out

BOTTLENECK := jq -c 'select(.from == 0 and .to == 1)'
NAMES := response bufferbloat sparse dctcp bbr fat_tree slowdown

all: $(NAMES:%=$(OUT)/%.png) $(OUT)/dctcp.jsonl

$(OUT):
	mkdir -p $@

$(OUT)/response.jsonl: response.lua | $(OUT)
	nsgen $< | nsrun --events none | nsstat --var cwnd --from 400 > $@

# RFC 9438, section 5: the cubic function's window, or Reno's where that is larger.
$(OUT)/response.png: $(OUT)/response.jsonl
	jq -c '.name = "simulated", (.name = "RFC 9438" | .mean = (.params | fmax(1.054 * pow(.rtt * .period; 0.75); 1.2 * (.period | sqrt))))' $< | \
		nsplot --x period --by rtt --y mean --log-x --log-y --title "CUBIC's response function" \
		--x-label "Packets between losses" --y-label "Mean window" -o $@

$(OUT)/bufferbloat.jsonl: bufferbloat.lua | $(OUT)
	nsgen $< | nsrun --events enq,deq,drop | nsstat --queue --utilisation --from 10 | $(BOTTLENECK) > $@

$(OUT)/bufferbloat.png: $(OUT)/bufferbloat.jsonl
	nsplot --y wait,utilisation --title "Four CUBIC flows at a deep buffer" -o $@ $<

$(OUT)/sparse.jsonl: bufferbloat.lua | $(OUT)
	nsgen $< | nsrun --events send,deliver,drop | nsfilter --flow 5 | nsstat --delay --from 10 > $@

$(OUT)/sparse.png: $(OUT)/sparse.jsonl
	nsplot --title "A sparse flow among them, on a path of 10 ms" -o $@ $<

$(OUT)/dctcp.jsonl: dctcp.lua | $(OUT)
	nsgen $< | nsrun --events enq,deq,drop | nsstat --queue --utilisation --from 0.2 | $(BOTTLENECK) > $@

$(OUT)/dctcp.png: dctcp.lua | $(OUT)
	nsgen $< | nsrun --events none | nsplot --title "A queue that marks above 20 packets" -o $@

$(OUT)/bbr.jsonl: bbr.lua | $(OUT)
	nsgen $< | nsrun --events enq,deq,drop | nsstat --queue --utilisation --from 5 | $(BOTTLENECK) > $@

$(OUT)/bbr.png: $(OUT)/bbr.jsonl
	nsplot --x loss --y utilisation,qlen --title "Alone with a buffer of 1000 packets" -o $@ $<

$(OUT)/fat_tree.trace: fat_tree.lua | $(OUT)
	nsgen $< | nsrun --events deq | nsfilter --type tcp > $@

$(OUT)/fat_tree.png: $(OUT)/fat_tree.trace
	jq -nc '[inputs | select(.ev == "deq" and .from < 4)] | group_by(.from)[] | {name: "fat_tree", node: .[0].from, transfers: map(.flow) | unique | length}' $< | \
		nsplot --kind bars --y transfers --x-label "Core switch" --title "1000 flows under ECMP" -o $@

$(OUT)/slowdown.jsonl: slowdown.lua | $(OUT)
	nsgen $< | nsrun --events none | nsstat --slowdown > $@

$(OUT)/slowdown.png: $(OUT)/slowdown.jsonl
	nsplot --log-y --title "A leaf-spine network at 50% load" -o $@ $<

clean:
	$(RM) -r $(OUT)

.PHONY: all clean
