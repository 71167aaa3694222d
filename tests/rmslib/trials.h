/* Runs a scenario again and again: with each of its host calls failing, with a kill at each, and
 * with a loss of power at each moment. After each run the scenario checks the folder against its
 * model, which it keeps in `ledger`. RMS_FAULTS=all in the environment makes the long run. */
#pragma once

#include <stdio.h>
#include <sys/wait.h>

#include "tests/rmslib/folder_history.h"
#include "tests/rmslib/host_calls.h"

typedef enum {
    AFTER_SUCCESS,
    AFTER_FAILURE,
    AFTER_KILL,
    AFTER_POWER_LOSS,
} Aftermath;

typedef struct {
    const char *name;
    bool is_host_poor;
    void (*fill)(void);       /* the empty folder, once */
    void (*begin)(Aftermath); /* before each run; it sets the ledger */
    void (*run)(void);
    void (*check)(Aftermath);
    bool has_header; /* a file's first sector decides on the rest, so they are parted on purpose */
} Scenario;

enum {
    LEDGER_SIZE = 256,
    LOSSES_PER_MOMENT = 4,
};

/* Under ASan, a large quarantine of freed memory would make each fork slow. */
const char *sanitizer_options(void) __asm__("__asan_default_options");
const char *sanitizer_options(void)
{
    return "quarantine_size_mb=4";
}

static void *ledger; /* in memory that outlives a killed process */

static struct {
    char text[200];  /* says which trial is in hand */
    bool is_lasting; /* all calls fail, from one on */
    unsigned count;
} trial;

#define expect(condition)                                                                          \
    ({                                                                                             \
        if (!(condition))                                                                          \
            fail_msg("%s: %s", trial.text, #condition);                                            \
    })
#define expect_status(call, wanted)                                                                \
    ({                                                                                             \
        VmsStatus status_ = (call);                                                                \
        if (status_ != (wanted))                                                                   \
            fail_msg("%s: %s gives %X", trial.text, #call, status_);                               \
    })

static bool is_long_run(void)
{
    return getenv("RMS_FAULTS");
}

static void run_watched(const Scenario *scenario, Fault fault, unsigned at)
{
    host.fault = fault;
    host.at = at;
    host.count = 0;
    host.struck = NULL;
    host.is_watching = true;
    scenario->run();
    host_pause();
    host.is_watching = false;
    host.fault = FAULT_NONE;
}

static void begin_trial(const Scenario *scenario, const History *start, Aftermath aftermath)
{
    history_restore(start, &start->now, (Luck){KEEP_ALL, KEEP_ALL});
    memset(ledger, 0, LEDGER_SIZE);
    scenario->begin(aftermath);
    trial.count++;
}

/* These are false when the run has too few calls to meet the fault. */

static bool try_failure(const Scenario *scenario, const History *start, Fault fault, unsigned at)
{
    snprintf(trial.text, sizeof trial.text, "%s, failing call %u", scenario->name, at);
    begin_trial(scenario, start, AFTER_FAILURE);
    trial.is_lasting = fault == FAULT_FAIL_REST;
    run_watched(scenario, fault, at);
    const char *struck = host.struck;
    snprintf(trial.text, sizeof trial.text, "%s, failing call %u (%s)%s", scenario->name, at,
             struck ?: "none", fault == FAULT_FAIL_REST ? " and all after it" : "");
    scenario->check(struck ? AFTER_FAILURE : AFTER_SUCCESS);
    return struck;
}

static bool try_kill(const Scenario *scenario, const History *start, unsigned at)
{
    snprintf(trial.text, sizeof trial.text, "%s, killed at change %u", scenario->name, at);
    begin_trial(scenario, start, AFTER_KILL);
    pid_t child = fork();
    if (!child) {
        run_watched(scenario, FAULT_KILL, at);
        _exit(0);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    expect(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
    scenario->check(status ? AFTER_KILL : AFTER_SUCCESS);
    return status;
}

typedef struct {
    Moment moment;
    char ledger[LEDGER_SIZE];
} Instant;

static struct {
    History history;
    ARRAY(Instant) instants;
} recording;

static void record_instant(int synced)
{
    history_look(&recording.history);
    if (synced >= 0)
        history_note_sync(&recording.history, synced);
    Instant instant = {recording.history.now};
    memcpy(instant.ledger, ledger, LEDGER_SIZE);
    if (!recording.instants.count ||
        memcmp(ARRAY_LAST(&recording.instants), &instant, sizeof instant) != 0)
        ARRAY_PUSH(&recording.instants, instant);
}

static Luck luck_of(const Scenario *scenario, unsigned loss, uint64_t seed)
{
    static const Luck first[] = {{KEEP_NONE, KEEP_NONE},
                                 {KEEP_ALL, KEEP_NONE},
                                 {KEEP_NONE, KEEP_START},
                                 {KEEP_NONE, KEEP_REST}};
    return loss < (scenario->has_header ? COUNT_OF(first) : 2)
               ? first[loss]
               : (Luck){KEEP_SOME, KEEP_SOME, seed * 1000 + loss};
}

static void try_power_losses(const Scenario *scenario, const History *start)
{
    begin_trial(scenario, start, AFTER_POWER_LOSS);
    history_begin(&recording.history);
    recording.instants.count = 0; /* a test that failed has left some */
    host.observe = record_instant;
    run_watched(scenario, FAULT_NONE, 0);
    host.observe = NULL;
    for (size_t i = 0; i < recording.instants.count; i++) {
        const Instant *instant = &recording.instants.items[i];
        for (unsigned loss = 0;
             loss < LOSSES_PER_MOMENT * (is_long_run() ? 12u : 1u) + 2 * scenario->has_header;
             loss++) {
            snprintf(trial.text, sizeof trial.text, "%s, loss of power %u at moment %zu of %zu",
                     scenario->name, loss, i + 1, recording.instants.count);
            history_restore(&recording.history, &instant->moment, luck_of(scenario, loss, i));
            memcpy(ledger, instant->ledger, LEDGER_SIZE);
            scenario->check(AFTER_POWER_LOSS);
            trial.count++;
        }
    }
    history_free(&recording.history);
    ARRAY_FREE(&recording.instants);
}

static inline void try_scenario(const Scenario *scenario)
{
    if (!ledger)
        ledger = mmap(NULL, LEDGER_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    host.is_poor = scenario->is_host_poor;
    snprintf(trial.text, sizeof trial.text, "%s", scenario->name);
    empty_folder();
    scenario->fill();
    History start;
    history_begin(&start);
    for (unsigned at = 1; try_kill(scenario, &start, at); at++)
        continue;
    try_power_losses(scenario, &start);
    for (unsigned at = 1; try_failure(scenario, &start, FAULT_FAIL_ONE, at); at++)
        if (is_long_run() || at % 16 == 0)
            try_failure(scenario, &start, FAULT_FAIL_REST, at);
    history_free(&start);
    host.is_poor = false;
}

/* What the engine tells the user is not wanted here. */
static inline void ignore(void *context, const char *path, const char *text)
{
    (void)context, (void)path, (void)text;
}
