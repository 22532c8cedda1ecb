// SPDX-License-Identifier: GPL-2.0
/* Linked last: the end of the table that SIM_MODEL() fills. */
#include "board/board.h"

const struct sim_model_type *const sim_models_last __section(".sim_models") = NULL;
