/* A simulator's part in its federation's saves. The DEVS and the hybrid federate share it. */
#ifndef TAC_DEVS_SAVE_H
#define TAC_DEVS_SAVE_H

#include "base/image.h"
#include "devs/engine/simulator.h"

#include <tactus/tactus.h>

/* What one kind of federate supplies. Each function is given the saver's `owner`. */
typedef struct tac_saver_kind {
    /* Fails, with the reason, if the run cannot be saved or restored as it stands. */
    tactus_status (*check)(void *owner, bool restores, tac_error *error);
    /* Of all that must be the same where the save is restored. It is known before the start. */
    uint64_t (*digest)(void *owner);
    void (*image)(void *owner, tac_image *image);
    /* What follows that from version 2 on. It may be null. */
    void (*image_more)(void *owner, tac_image *image);
} tac_saver_kind;

typedef struct tac_saver {
    const tac_saver_kind *kind;
    void *owner;
    tactus_devs_simulator *simulator; /* once it is launched; null if the owner runs none */
    bool started;                     /* the models have */
    tac_buffer waiting;               /* a state that was restored before that */
} tac_saver;

/* For the callbacks initiate_federate_save and initiate_federate_restore. */
void tac_saver_hand_over(const tac_saver *saver, tactus_federate *rti);
void tac_saver_inspect(const tac_saver *saver, tactus_federate *rti,
                       const tactus_restoration *saved);

/* tac_run_launch. If a restore is to follow, no observer hears of the start. */
tactus_status tac_saver_launch(tac_saver *saver, tactus_devs_simulator *simulator, uint32_t place);

/* For federation_restored, and for the moment after the models' start. Either fails with
 * ErrorReadingFile, and the run cannot go on. */
tactus_status tac_saver_take(tac_saver *saver, const tactus_restoration *saved, tac_error *error);
tactus_status tac_saver_start(tac_saver *saver, tac_error *error);

void tac_image_double(tac_image *image, double *number);
void tac_image_doubles(tac_image *image, double *numbers, size_t count);

/* A model's state: through its two functions if it has them, and otherwise as plain data. */
void tac_image_state(tac_image *image, void *state, const void *initial, size_t size,
                     tactus_devs_save *save, tactus_devs_restore *restore);

/* Fails unless a kind's state can be saved. `owns` is whether it has `stop` or `release`. */
tactus_status tac_check_state(const char *path, bool owns, tactus_devs_save *save,
                              tactus_devs_restore *restore, tac_error *error);

/* For a state that holds nothing that changes. */
tactus_devs_save tac_save_nothing;
tactus_devs_restore tac_restore_nothing;

/* These two are about the atomic models whose `place` is the given one. */
tactus_status tac_run_check_saving(const tactus_devs_simulator *simulator, uint32_t place,
                                   tac_error *error);
uint64_t tac_run_digest(const tactus_devs_simulator *simulator, uint32_t place);

/* A run that has started, between two steps or between the output and the transition of one. */
void tac_image_run(tac_image *image, tactus_devs_simulator *simulator);

/* A kernel's parts that are due, and the step that it has under way. */
void tac_image_kernel(tac_image *image, tac_kernel *kernel);
void tac_image_bag(tac_image *image, tactus_devs_context *part, size_t ports);

/* A model by its path. One that is wrong reads as null. */
void tac_image_model(tac_image *image, const tactus_devs_simulator *simulator,
                     tactus_devs_model **model);

/* hybrid/federate/save.c: a hybrid run that is no federate, between two calls that advance it. */
struct tactus_hybrid_simulator;
void tac_image_lone_hybrid(tac_image *image, struct tactus_hybrid_simulator *simulator);

/* agenda.c and context.c */
void tac_image_agenda(tac_image *image, tactus_devs_simulator *simulator);
void tac_image_streams(tac_image *image, tactus_devs_context *part);
void tac_image_stored_data(tac_image *image, tactus_devs_simulator *simulator);

#endif
