/* SPDX-License-Identifier: GPL-2.0 */
#include "model.h"

extern const struct sim_model_type *const sim_models_first, *const sim_models_last;
