#!/usr/bin/env -S BUN_GC_TIMER_DISABLE=1 MIMALLOC_ALLOW_THP=1 MIMALLOC_PURGE_HOLES=0 BUN_JSC_thresholdForJITAfterWarmUp=700 BUN_JSC_thresholdForOptimizeAfterWarmUp=50 BUN_TMPDIR=/dev/null bun --no-env-file --config=/dev/null

// The first line tunes the engine, which the programs that wltk runs need not know. In turn: it does not wake an idle
// command every second, it takes its heap in huge pages and punches no holes in them, it compiles little of the code
// that runs only while starting, it soon optimises the code that runs on, and its C compiler leaves no folder of
// headers behind. Linux reads 255 characters of that line.
delete process.env.BUN_GC_TIMER_DISABLE;
delete process.env.MIMALLOC_ALLOW_THP;
delete process.env.MIMALLOC_PURGE_HOLES;
delete process.env.BUN_JSC_thresholdForJITAfterWarmUp;
delete process.env.BUN_JSC_thresholdForOptimizeAfterWarmUp;
delete process.env.BUN_TMPDIR;

// An import would start a pool of threads to load the file, which takes longer than loading it.
const { main }: typeof import("./cli/main") = require("./cli/main");
main(process.argv.slice(2));
