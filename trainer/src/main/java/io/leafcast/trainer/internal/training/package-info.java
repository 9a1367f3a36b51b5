/** Runs training from data to finished model, and records the model's provenance. */
@NullMarked
package io.leafcast.trainer.internal.training;

import org.jspecify.annotations.NullMarked;
