/** Trains models from data files. Start at {@link io.leafcast.trainer.Trainer}. */
@NullMarked
package io.leafcast.trainer;

import org.jspecify.annotations.NullMarked;
